import type { IncomingMessage, ServerResponse } from "node:http";
import { Problem } from "@waybill/protocol";
import type { Database } from "../database/database.ts";
import type { Platform } from "../platform.ts";
import { counter } from "../telemetry/metrics.ts";

/** Commands and starts. Completions, heartbeats, signals and checkpoints finish what was accepted, so they always pass. */
const NEW_WORK = /^(\/api\/v1)?\/((actions|workflows)\/[^?]+\/(execute|executions)|commands\/batch)\/?(\?|$)/;

/** Says whether it has answered the request. `queued` requests came before it, and have not begun. */
export type Shedder = (incoming: IncomingMessage, outgoing: ServerResponse, queued: number) => boolean;

/**
 * Refuses new work while the stores are behind. It comes before routing, the token and the body,
 * because under overload a refusal has to cost much less than the work that it spares.
 */
export function shedder(stores: Database[], maxBacklog: number, { metrics }: Platform): Shedder {
  const detail = `${maxBacklog} writes and requests are waiting (maxBacklog). Send this again later.`;
  const body = JSON.stringify(new Problem("OVERLOADED", detail).toDocument());
  const headers = {
    "Content-Type": "application/problem+json",
    "Content-Length": Buffer.byteLength(body),
    "Retry-After": "1",
  };
  const help = "Commands and starts that were refused because the store was behind.";
  const shed = counter(metrics, "waybill_requests_shed_total", help, []);

  return (incoming, outgoing, queued) => {
    if (incoming.method !== "POST" || stores.every(({ backlog = 0 }) => backlog + queued < maxBacklog))
      return false;
    if (!NEW_WORK.test(incoming.url ?? "")) return false;
    shed.inc();
    outgoing.writeHead(429, headers).end(body);
    return true;
  };
}
