import { withStep } from "../family.ts";
import type { RunContext } from "../workflows/step.ts";
import type { Workflow } from "../workflows/workflow.ts";
import type { Stage } from "./stage.ts";

/** The same workflow, with each `step.run` performed on the stage. */
export function staged(workflow: Workflow, stage: Stage): Workflow {
  return withStep(workflow, (step, executionId) => ({
    run(options, work) {
      if (typeof work !== "function") return step.run(options, work);
      const name = typeof options === "string" ? options : options?.name;
      const perform = (context: RunContext): Promise<unknown> => {
        const { attempt, idempotencyKey, signal } = context;
        const stepId = idempotencyKey.slice(executionId.length + 1);
        const mock = stage.mockOf("step", name);
        const call = { kind: "step" as const, name, input: null, executionId, stepId, attempt };
        return stage.perform(call, mock === undefined ? () => work(context) : mock, signal);
      };
      return step.run(options, perform as typeof work);
    },
  }));
}
