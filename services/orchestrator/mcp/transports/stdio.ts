import { setMaxListeners } from "node:events";
import { InFlight, sleep, tenantOf } from "@waybill/runtime";
import { RECONNECT_MS, type Wording } from "../../feed/wording.ts";
import { identityOf, nameOf } from "../identity.ts";
import type { StdioOptions } from "../mcp.ts";
import { NOTIFIED_TYPES } from "../notifier.ts";
import { connectionSession, type Session } from "../sessions/session.ts";
import type { Backend } from "../tool.ts";
import { openChannel } from "./channel.ts";
import { lineOf, messagesIn } from "./lines.ts";

/** One session on a pair of streams. When the input ends, waiting calls answer with things as they stand. */
export async function serveStdio(
  backend: Backend,
  { caller, agent, input, write }: StdioOptions,
): Promise<void> {
  const { context, orchestrator } = backend;
  const identity = identityOf(caller, agent);
  const session = connectionSession(nameOf(identity));
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  backend.stopping.addEventListener("abort", () => ending.abort(), { signal: ending.signal });
  const writes = new InFlight();
  const send = (message: unknown): Promise<void> => writes.track(write(lineOf(message)));
  const channel = await openChannel(backend, { session, hurry: ending.signal }, send);

  const after = await orchestrator.feed.position(tenantOf(caller));
  const notifying = notify(backend, { caller, session, after, write }, ending.signal);

  for await (const read of messagesIn(input, context.settings)) {
    if ("failure" in read) await send(read.failure);
    else channel.receive(read.message, identity);
  }

  // The SDK calls a handler, and sends its answer, a few promises later.
  const settle = (): Promise<void> => new Promise((resolve) => context.clock.soon(resolve));
  ending.abort();
  await settle();
  await backend.calls.idle();
  await settle();
  await Promise.all([writes.idle(), notifying]);
  await channel.close();
}

interface Listener extends Pick<StdioOptions, "caller" | "write"> {
  session: Session;
  after: number;
}

/** A client on stdio cannot connect again, so a stream that the store's absence has ended is opened again for it. */
async function notify(
  { context, orchestrator, notifier }: Backend,
  { caller, session, after: start, write }: Listener,
  signal: AbortSignal,
): Promise<void> {
  let after = start;
  const wording: Wording = {
    opening: () => "",
    keepAlive: () => "",
    problem: () => "",
    async events(entries) {
      const notices = await notifier.noticesIn(entries, caller, session);
      after = entries.at(-1)?.position ?? after;
      return notices.map(({ message }) => lineOf(message)).join("");
    },
  };
  const tenant = tenantOf(caller);
  const following = { tenant, types: NOTIFIED_TYPES, stands: async () => true, wording };
  while (!signal.aborted) {
    const { body } = orchestrator.feed.follow({ ...following, after }, signal);
    await body.pipeTo(new WritableStream({ write: (chunk) => write(Buffer.from(chunk).toString()) }));
    after = await sleep(context.clock, RECONNECT_MS, signal)
      .then(() => orchestrator.feed.position(tenant, after))
      .catch(() => after);
  }
}
