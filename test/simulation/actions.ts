import { Type } from "@sinclair/typebox";
import { defineAction } from "@waybill/executor";
import { FailureError } from "@waybill/protocol";
import { sleep } from "@waybill/runtime";

/**
 * `sim.query` may run again after a crash and `sim.effect` may not. Both take `ms`, fail if told to,
 * and otherwise return `value`, or with `sign` the process that did the work. `sim.pure` takes no time,
 * so it may be performed before its run is stored, and more than once: its signature differs each time.
 */
export function simulatedActions({ witness }, processName) {
  let serial = 0;
  const action = (name, { idempotent, pure = false }) =>
    defineAction({
      name,
      version: 1,
      description: "",
      input: Type.Any(),
      output: Type.Any(),
      idempotent,
      pure,
      async run({ ms = 0, value = null, fail, sign }, context) {
        witness.performed(context.runId, idempotent);
        if (!pure) await sleep(context.clock, ms, context.signal);
        if (fail)
          throw new FailureError({ code: "SIMULATED", message: "as told", retryable: fail === "retryable" });
        return sign ? { by: processName, serial: ++serial } : value;
      },
    });
  return [
    action("sim.query", { idempotent: true }),
    action("sim.effect", { idempotent: false }),
    action("sim.pure", { idempotent: true, pure: true }),
  ];
}
