import { Server, Socket } from "node:net";
import { inject, onTestFinished, vi } from "vitest";

/** The egress policy knows no ports, so it can only narrow the world to this address. The fence does the rest. */
export const NO_EGRESS = { egressDeny: ["*", "0.0.0.0/0", "::/0"], egressAllow: ["127.0.0.1"] };

/**
 * From now on this process connects only to the servers that it starts, and to the test's database. Any other
 * connection fails before a name is looked up, and is added to the list that this returns.
 */
export function fence() {
  const database = inject("postgresUrl");
  const servers = new Set();
  const isOurs = ({ host, port, path }) =>
    !path &&
    host === "127.0.0.1" &&
    [database && new URL(database), ...[...servers].map((server) => server.address())].some(
      (address) => address && Number(address.port) === Number(port),
    );

  const refused = [];
  const [{ listen }, { connect }] = [Server.prototype, Socket.prototype];
  vi.spyOn(Server.prototype, "listen").mockImplementation(function (...args) {
    servers.add(this);
    return listen.apply(this, args);
  });
  vi.spyOn(Socket.prototype, "connect").mockImplementation(function (...args) {
    // net.connect passes its arguments as one array.
    const [first, host] = args.flat();
    const target = typeof first === "object" ? first : { port: first, host };
    if (isOurs(target)) return connect.apply(this, args);
    refused.push(target.path ?? `${target.host}:${target.port}`);
    process.nextTick(() => this.destroy(new Error("outside the fence")));
    return this;
  });
  onTestFinished(() => vi.restoreAllMocks());
  return refused;
}
