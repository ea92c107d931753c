import { expect } from "vitest";
import { eventually } from "../support/index.ts";

/** The two ways to stop a run from outside, on an executor with a `stillClock`. */
export const ENDINGS = [
  { status: "CANCELLED", code: "CANCELLED", overrides: {}, end: (api, runId) => api.cancel(runId) },
  {
    status: "TIMED_OUT",
    code: "TIMEOUT",
    overrides: { timeoutSeconds: 1 },
    end: (_api, _runId, clock) => clock.advance(1000),
  },
];

/** Resolves when every action has returned, so that none can have an effect later. */
export const idle = (api) =>
  eventually(async () => expect((await api.get("/metrics")).text).toMatch(/^waybill_runs_hosted.* 0$/m));
