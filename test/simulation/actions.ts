import { Type } from "@sinclair/typebox";
import { defineAction } from "@waybill/executor";
import { FailureError } from "@waybill/protocol";
import { sleep } from "@waybill/runtime";

/**
 * `sim.query` may run again after a crash and `sim.effect` may not. Both take `ms`, fail if told to,
 * and otherwise return `value`, or with `sign` the process that did the work.
 */
export function simulatedActions({ witness }, processName) {
  const action = (name, idempotent) =>
    defineAction({
      name,
      version: 1,
      description: "",
      input: Type.Any(),
      output: Type.Any(),
      idempotent,
      async run({ ms = 0, value = null, fail, sign }, context) {
        witness.performed(context.runId, idempotent);
        await sleep(context.clock, ms, context.signal);
        if (fail)
          throw new FailureError({ code: "SIMULATED", message: "as told", retryable: fail === "retryable" });
        return sign ? { by: processName } : value;
      },
    });
  return [action("sim.query", true), action("sim.effect", false)];
}
