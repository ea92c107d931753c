import { systemClock } from "@waybill/runtime";
import { expect } from "vitest";
import { eventually, serve, standIn } from "../support/index.ts";

export const RUNS = "/api/v1/orchestrator/runs";
export const ASYNC = { prefer: "respond-async" };
/** So that a busy machine cannot turn a 200 into a 202. */
export const PATIENT = { prefer: "wait=45" };

/** A lone executor whose events go to a stand-in. */
export async function executor(settings = {}, { receiver, clock, ...options } = {}) {
  const sink = receiver ?? (await standIn());
  const api = await serve(
    { eventEndpoint: sink.url, ...settings },
    { services: ["executor"], ...(clock && { platform: { clock } }), ...options },
  );
  return { ...withRuns(api), receiver: sink };
}

export function withRuns(api) {
  return {
    ...api,
    /** The body of the reply, once the action has ended. */
    outcome: async (action, input, overrides) => (await api.perform(action, input, overrides, PATIENT)).body,
    /** The body of the 202. */
    async begin(action, input, overrides) {
      const reply = await api.perform(action, input, overrides, ASYNC);
      expect(reply.status, reply.text).toBe(202);
      return reply.body;
    },
    complete: (runId, body) => api.post(`${RUNS}/${runId}/completion`, body),
    heartbeat: (runId, body) => api.post(`${RUNS}/${runId}/heartbeat`, body),
    cancel: (runId, body) => api.post(`${RUNS}/${runId}/cancel`, body),
    deliveries: async (query = "") => (await api.get(`/api/v1/outbox?limit=1000&${query}`)).body.items,
    runEnded: (runId) =>
      eventually(async () => {
        const run = await api.run(runId);
        expect(run.endedAt).toBeTruthy();
        return run;
      }),
  };
}

/** An action that records its calls. */
export function action(name, run, more = {}) {
  const calls = [];
  return {
    name,
    version: 1,
    description: name,
    input: {},
    output: {},
    idempotent: false,
    calls,
    async run(input, context) {
      calls.push({ input, context });
      return run(input, context);
    },
    ...more,
  };
}

export function expectProblem(reply, status, code) {
  expect(reply.body, reply.text).toMatchObject({
    status,
    code,
    type: expect.any(String),
    title: expect.any(String),
    detail: expect.any(String),
  });
  expect(reply.status).toBe(status);
  expect(reply.headers["content-type"]).toBe("application/problem+json");
}

export const faultyPaths = (reply) => reply.body.errors.map(({ path }) => path).sort();

export const received = (server, count) =>
  eventually(() => {
    expect(server.requests.length).toBeGreaterThanOrEqual(count);
    return server.requests;
  });

/**
 * The time stands still until `advance`. Timers also fire in real time, so that sweeps keep going;
 * without `timersRun`, only those shorter than a second do.
 */
export function stillClock({ timersRun = true } = {}) {
  let now = Date.now();
  const timers = new Set();
  return {
    now: () => now,
    soon: systemClock.soon,
    after(ms, callback) {
      const cancel = () => {
        timers.delete(timer);
        stop();
      };
      const fire = () => {
        cancel();
        callback();
      };
      const timer = { at: now + ms, fire };
      const stop = timersRun || ms < 1000 ? systemClock.after(ms, fire) : () => {};
      timers.add(timer);
      return cancel;
    },
    advance(ms) {
      now += ms;
      for (const timer of [...timers]) if (timers.has(timer) && timer.at <= now) timer.fire();
    },
  };
}

/** Resolves once the supervisor has dealt with all that is due: it has timed out two later runs in turn. */
export async function supervised(api, clock) {
  const deadline = new Date(clock.now()).toISOString();
  for (const _ of [1, 2]) await api.runEnded((await api.begin("core.external", null, { deadline })).runId);
}
