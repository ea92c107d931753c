import { AsyncLocalStorage } from "node:async_hooks";
import { withStep } from "../family.ts";
import { nestedStep } from "../worker/step.ts";
import type { RunContext, Step } from "../workflows/step.ts";
import type { Workflow } from "../workflows/workflow.ts";
import type { Stage } from "./stage.ts";

/** The `step.run` whose function is at work. A worker cannot afford to know this past an `await`, but a test can. */
const working = new AsyncLocalStorage<{ step: Step; name: string }>();

/** The same workflow, with each `step.run` performed on the stage. */
export function staged(workflow: Workflow, stage: Stage): Workflow {
  return withStep(workflow, (step, executionId) =>
    unnested(step, {
      run(options, work) {
        if (typeof work !== "function") return step.run(options, work);
        const name = typeof options === "string" ? options : options?.name;
        const perform = (context: RunContext): Promise<unknown> => {
          const { attempt, idempotencyKey, signal } = context;
          const stepId = idempotencyKey.slice(executionId.length + 1);
          const mock = stage.mockOf("step", name);
          const call = { kind: "step" as const, name, input: null, executionId, stepId, attempt };
          return stage.perform(
            call,
            mock === undefined ? () => working.run({ step, name }, work, context) : mock,
            signal,
          );
        };
        return step.run(options, perform as typeof work);
      },
    }),
  );
}

function unnested(step: Step, replaced: Partial<Step>): Partial<Step> {
  const methods = Object.entries({ ...step, ...replaced }).map(([key, method]) => [
    key,
    (...args: unknown[]): unknown => {
      const outer = working.getStore();
      if (outer?.step === step) throw nestedStep(outer.name);
      return Reflect.apply(method, step, args);
    },
  ]);
  return Object.fromEntries(methods);
}
