import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/**
 * A plain HTTP server on loopback that plays a third party and records what it is sent.
 * `answer(request)` returns `{status?, headers?, body?, sendDate?}`, or a promise of it; one that never resolves hangs.
 */
export async function standIn(answer = () => ({})) {
  const requests = [];
  const server = createServer(async (incoming, outgoing) => {
    const bytes = await buffer(incoming).catch(() => undefined);
    if (!bytes) return;
    const { method, url, headers } = incoming;
    const text = bytes.toString();
    const body = /json/.test(headers["content-type"] ?? "") && text ? JSON.parse(text) : text;
    const request = { method, url, headers, bytes, text, body, at: Date.now(), aborted: false };
    outgoing.on("close", () => {
      request.aborted = !outgoing.writableFinished;
    });
    requests.push(request);

    const reply = (await answer(request)) ?? {};
    const raw =
      reply.body === undefined || typeof reply.body === "string" || reply.body instanceof Uint8Array;
    outgoing.sendDate = reply.sendDate ?? true;
    outgoing.writeHead(reply.status ?? 200, {
      ...(raw ? {} : { "content-type": "application/json" }),
      ...reply.headers,
    });
    outgoing.end(raw ? reply.body : JSON.stringify(reply.body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

export const hang = () => new Promise(() => {});

/** A promise that the test resolves, for holding a stand-in's answer until a condition is met. */
export function latch() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
