import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A TCP load balancer on loopback. It takes its back ends in turn and passes over those that refuse. */
export async function startBalancer() {
  const ports = [];
  const sockets = new Set();
  let turn = 0;

  const forward = (incoming, first, tries) => {
    if (tries === ports.length) return incoming.destroy();
    const outgoing = connect({
      port: ports[(first + tries) % ports.length],
      host: "127.0.0.1",
      noDelay: true,
    });
    outgoing.once(
      "error",
      () => outgoing.bytesWritten === 0 && !incoming.destroyed && forward(incoming, first, tries + 1),
    );
    outgoing.once("connect", () => {
      if (incoming.destroyed) return outgoing.destroy();
      outgoing.removeAllListeners("error").on("error", () => {});
      outgoing.on("close", () => incoming.destroy());
      incoming.on("close", () => outgoing.destroy());
      return incoming.pipe(outgoing).pipe(incoming);
    });
    return outgoing;
  };
  const server = createServer({ noDelay: true }, (incoming) => {
    sockets.add(incoming.on("error", () => {}).on("close", () => sockets.delete(incoming)));
    forward(incoming, turn++, 0);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    add: (port) => ports.push(Number(port)),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
