import { join } from "node:path";
import type { Client } from "../harness/client.ts";
import { installPeers, PEERS_FOLDER } from "../harness/peers.ts";
import { freePort } from "../harness/ports.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { launchServer } from "../harness/servers.ts";

const SERVER_VERSION = "1.8.1";
const SDK_VERSION = "1.17.2";
/** The default of 24 is meant for a far larger machine. */
const PARTITIONS = 4;

export const RESTATE_SETUP = `Restate ${SERVER_VERSION} with SDK ${SDK_VERSION} over HTTP/2, ${PARTITIONS} partitions, default durability, no log line for each call`;

/** A one-node Restate with the handlers of `servers/restate-service.ts` registered. Returns its ingress. */
export async function startRestate(sandbox: Sandbox): Promise<Client> {
  installPeers({ "@restatedev/restate-server": SERVER_VERSION, "@restatedev/restate-sdk": SDK_VERSION });
  const servicePort = await launchServer(sandbox, "restate-service", { env: { RESTATE_LOGGING: "WARN" } });
  const [nodePort, adminPort, ingressPort] = [await freePort(), await freePort(), await freePort()];
  // The binary itself: the package's launcher would be one more process, and would hide this one's id.
  const binaryPackage = `@restatedev/restate-server-${process.platform}-${process.arch}`;
  sandbox.launch({
    name: "restate",
    command: join(PEERS_FOLDER, "node_modules", binaryPackage, "bin", "restate-server"),
    args: ["--no-logo", "--listen-mode", "tcp", "--base-dir", join(sandbox.folder, "data")],
    env: {
      RESTATE_DISABLE_TELEMETRY: "true",
      RESTATE_BIND_IP: "127.0.0.1",
      RESTATE_BIND_PORT: String(nodePort),
      RESTATE_ADVERTISED_HOST: "127.0.0.1",
      RESTATE_ADMIN__BIND_ADDRESS: `127.0.0.1:${adminPort}`,
      RESTATE_INGRESS__BIND_ADDRESS: `127.0.0.1:${ingressPort}`,
      RESTATE_DEFAULT_NUM_PARTITIONS: String(PARTITIONS),
    },
  });

  const admin = sandbox.connect(adminPort);
  const ingress = sandbox.connect(ingressPort);
  const deployment = JSON.stringify({ uri: `http://127.0.0.1:${servicePort}` });
  await sandbox.until("Restate to register the service", () => admin.post("/deployments", deployment));
  await sandbox.until("Restate's ingress", () => ingress.post("/core/echo", '{"parameters":{"input":0}}'));
  return ingress;
}
