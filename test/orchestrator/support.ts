import { systemClock } from "@waybill/runtime";
import { eventually, serve, standIn } from "../support/index.ts";

export const EVENTS = "/api/v1/stepflow/events";

export const flow = (...steps) => ({ name: "flow", steps });
export const succeeded = (result) => ({ body: { status: "succeeded", result } });
export const failed = (error) => ({ body: { status: "failed", error } });
export const accepted = (runId) => ({ status: 202, body: { status: "running", runId } });

/** An orchestrator whose executor answers each command with `answer(command, count)`. */
export async function scripted(answer, settings = {}, platform = {}) {
  const commands = [];
  const executor = await standIn(({ url, body }) =>
    url.endsWith("/execute") ? answer(body, commands.push(body)) : { body: { items: [] } },
  );
  const api = await serve(
    { executorUrl: executor.url, reaskAfter: 3_600_000, ...settings },
    { services: ["orchestrator"], platform },
  );
  const toldToStop = (runId) =>
    eventually(() => executor.requests.find(({ url }) => url.endsWith(`/${runId}/cancel`)).body);
  return { ...api, commands, toldToStop };
}

/** Real timers, a time that can be moved forward, and a record of the delays asked for. */
export function movableClock() {
  const clock = {
    ...systemClock,
    ahead: 0,
    delays: [],
    now: () => Date.now() + clock.ahead,
    after(ms, callback) {
      clock.delays.push(ms);
      return systemClock.after(ms, callback);
    },
  };
  return clock;
}
