import { setTimeout as pause } from "node:timers/promises";
import { Agent, request } from "undici";

const PATIENCE_MS = 180_000;
const dispatcher = new Agent({ headersTimeout: 2500, bodyTimeout: 2500 });

/** One try. Nothing if there was no answer. */
export async function call(method, url, body, headers) {
  try {
    const response = await request(url, { method, dispatcher, headers, body: body && JSON.stringify(body) });
    return { status: response.statusCode, body: await response.body.json() };
  } catch {
    return undefined;
  }
}

/** Repeats the check until it gives something, for a bounded time. */
export async function until(what, check, everyMs = 100) {
  for (const giveUpAt = Date.now() + PATIENCE_MS; Date.now() < giveUpAt; await pause(everyMs)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting until ${what}`);
}

/** Tries the replicas at random until one gives an answer that is not "try again". */
export function insist(replicas, method, path, body, headers) {
  return until(`${method} ${path} is answered`, async () => {
    const { url } = replicas[Math.floor(Math.random() * replicas.length)];
    const reply = await call(method, url + path, body, headers);
    return reply && reply.status < 500 && reply.status !== 429 && reply;
  });
}

export async function listAll(replicas, path) {
  const items = [];
  for (let cursor = ""; cursor !== null; ) {
    const { body } = await insist(
      replicas,
      "GET",
      `${path}${path.includes("?") ? "&" : "?"}limit=1000&cursor=${cursor}`,
    );
    items.push(...body.items);
    cursor = body.nextCursor;
  }
  return items;
}
