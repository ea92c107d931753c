import type { FeedEvent, FeedPage } from "@waybill/orchestrator";
import { Problem, stringifyJson } from "@waybill/protocol";
import { StartupError, sleep, systemClock } from "@waybill/runtime";
import type { Command } from "commander";
import { printable, printJson, table } from "../output.ts";
import { connected, type Remote, type RemoteFlags, withServer } from "./connection.ts";
import { cell } from "./lists.ts";

export const EVENT_TYPES = "event types, separated by commas; * stands for any characters";
const POLL_MS = 250;
const RETRY_MS = 1000;

export function addEventsCommand(program: Command): void {
  const command = program
    .command("events")
    .description("read a tenant's events in order")
    .option("--after <cursor>", "a cursor, oldest (the default) or now (the default with --follow)")
    .option("--types <types>", EVENT_TYPES)
    .option("--limit <count>", "how many to show (100)")
    .option("-f, --follow", "print each event as it comes; with --json, one object a line");
  withServer(command).action(() => {
    const flags = command.opts<RemoteFlags>();
    return connected(flags, (remote) => (flags.follow ? follow(remote, flags) : printPage(remote, flags)));
  });
}

async function printPage(remote: Remote, { after, types, limit, json }: RemoteFlags): Promise<void> {
  const page = await remote.call<FeedPage>("GET", "/events", { query: { after, types, limit } });
  if (json) return printJson(page);
  const rows = [["CURSOR", "TIME", "TYPE", "CORRELATION"], ...page.items.map(cellsOf)];
  const more = page.nextCursor ? `\n\nThere are more: --after ${page.nextCursor}` : "";
  console.log(printable((page.items.length > 0 ? table(rows) : "There are no such events.") + more));
}

/** Once it has reached the server it outlasts a restart, and misses nothing. */
async function follow(remote: Remote, { after = "now", types, limit, json }: RemoteFlags): Promise<void> {
  let state: "new" | "following" | "waiting" = "new";
  for (;;) {
    try {
      const page: FeedPage = await remote.call("GET", "/events", { query: { after, types, limit } });
      if (state !== "following")
        console.error(`Following from cursor ${page.items[0]?.cursor ?? page.lastCursor}.`);
      state = "following";
      for (const event of page.items)
        console.log(json ? stringifyJson(event) : printable(cellsOf(event).join("  ")));
      after = page.lastCursor;
      if (!page.nextCursor) await sleep(systemClock, POLL_MS);
    } catch (error) {
      const passing = error instanceof StartupError || (error instanceof Problem && error.transient);
      if (state === "new" || !passing) throw error;
      if (state === "following") console.error("Lost the server. Trying again until it is back.");
      state = "waiting";
      await sleep(systemClock, RETRY_MS);
    }
  }
}

function cellsOf({ cursor, time, type, correlationId }: FeedEvent): string[] {
  return [cursor, time, type, correlationId].map(cell);
}
