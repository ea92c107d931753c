import { connect, type LookupFunction, Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { FailureError } from "@waybill/protocol";
import type { EgressPolicy } from "@waybill/runtime";
import type { ClientConfig, PoolClient } from "pg";

const CANCEL_REQUEST = 80_877_102;
const CANCEL_TIMEOUT_MS = 2000;

const SSL_MODES = new Map<string, ClientConfig["ssl"]>([
  ["disable", false],
  ["no-verify", { rejectUnauthorized: false }],
  ["require", true],
  ["verify-full", true],
]);
const OPTIONS = ["sslmode", "application_name", "options", "channel_binding"];

/**
 * A URL may come from a tenant's vault, so it is not left to the driver, which would read the files that it
 * names, connect to local sockets, and send the executor's own PGPASSWORD where it has none.
 */
export function clientConfig(written: string, egress: EgressPolicy): ClientConfig {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^postgres(ql)?:$/.test(url.protocol) || !/^[\w.:[\]-]+$/.test(url.hostname))
    throw badUrl("must look like postgres://user:password@host:5432/database");
  const { searchParams: options } = url;
  if ([...options.keys()].some((key) => !OPTIONS.includes(key)))
    throw badUrl(`may have only the options ${OPTIONS.join(", ")}`);
  const ssl = SSL_MODES.get(options.get("sslmode") ?? "disable");
  if (ssl === undefined) throw badUrl(`must have one of ${[...SSL_MODES.keys()].join(", ")} as its sslmode`);
  const user = percentDecode(url.username) || "postgres";
  return {
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port || 5432),
    user,
    password: () => percentDecode(url.password),
    database: percentDecode(url.pathname.slice(1)) || user,
    ssl,
    enableChannelBinding: options.get("channel_binding") !== "disable",
    // Only a value that is not empty keeps the driver from sending the executor's PGOPTIONS.
    options: options.get("options") || (process.env.PGOPTIONS ? " " : undefined),
    application_name: options.get("application_name") ?? "waybill-sql",
    keepAlive: true,
    stream: () => permittedSocket(egress),
  };
}

function badUrl(fault: string): FailureError {
  const message = `The url of this connection in sqlConnections ${fault}`;
  return new FailureError({ code: "SQL_CONNECTION_INVALID", message, retryable: false });
}

/** Connects only where the egress policy permits. The driver keeps the name, to check the certificate against. */
function permittedSocket(egress: EgressPolicy): Socket {
  const socket = new Socket();
  const open = socket.connect.bind(socket);
  const connectIfPermitted = (port: number, host: string): Socket => {
    egress
      .resolve(host)
      .then((addresses) => {
        const lookup: LookupFunction = (_name, _options, found) => found(null, addresses);
        if (!socket.destroyed) open({ port, host, lookup, autoSelectFamily: true });
      })
      .catch((error: Error) => socket.destroy(error));
    return socket;
  };
  return Object.assign(socket, { connect: connectIfPermitted });
}

/** Asks the server to stop what the client is running, which closing the connection would not. Never rejects. */
export function cancelStatement(client: PoolClient): Promise<void> {
  const { processID, secretKey, connection } = client as PoolClient & {
    processID: number;
    secretKey: number;
  };
  const { remoteAddress: host, remotePort: port } = connection.stream as Socket;
  if (!host || !port) return Promise.resolve();
  const request = Buffer.alloc(16);
  for (const [index, word] of [request.length, CANCEL_REQUEST, processID, secretKey].entries())
    request.writeInt32BE(word, index * 4);
  return new Promise((resolve) => {
    const socket = connect({ host, port, timeout: CANCEL_TIMEOUT_MS });
    socket.on("timeout", () => socket.destroy());
    socket.on("error", () => {});
    socket.on("close", () => resolve());
    socket.resume().write(request);
  });
}
