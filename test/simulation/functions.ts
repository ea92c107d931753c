import { sleep } from "@waybill/runtime";
import { StepError } from "../../packages/sdk/errors.ts";
import { defineWorkflow } from "../../packages/sdk/workflows/workflow.ts";

/** A program from `programs.ts` as this worker's function. It tells the witness all that it does and sees. */
export function workflowOf({ config, body, throwsOnce }, worker) {
  const { witness } = worker.world;

  return defineWorkflow(config, async ({ input, step, execution }) => {
    const saw = witness.code.replayOf(execution.id);

    async function work({ at, ms, fail, signed, options }, { attempt, idempotencyKey, signal }) {
      const serial = witness.code.ran(worker, idempotencyKey, attempt, options.delivery === "at-most-once");
      worker.tempt();
      // Even with no time to take, it must not outlive its worker.
      await sleep(worker.clock, ms, at % 2 === 0 ? signal : undefined);
      if (fail && (fail !== "once" || attempt === 1))
        throw Object.assign(new Error("as told"), { code: `FAILED_${at}`, retryable: fail !== "final" });
      return { at, n: input.n, ...(signed && { serial }) };
    }

    async function perform(node) {
      const { kind, name, options } = node;
      switch (kind) {
        case "run": {
          const output = await step.run({ name, ...options }, (context) => work(node, context));
          if (output && output.at !== node.at)
            witness.violation(`in ${execution.id}, call ${node.at} got the output of call ${output.at}`);
          return output;
        }
        case "sleep":
          return step.sleep(name, node.until);
        case "action":
          return step.action(name, node.action, node.with, options);
        case "signal":
          return step.waitForSignal("go", { name, ...options });
        case "task":
          return step.task(name, { title: name, options: ["yes", "no"], ...options });
        case "workflow":
          return step.runWorkflow(node.child, { n: node.n }, { name, ...options });
        case "allSettled":
          return (await Promise.allSettled(node.branches.map(inTurn))).map(({ status }) => status);
        default:
          return Promise[kind](node.branches.map(inTurn));
      }
    }

    async function inTurn(nodes) {
      const values = [];
      for (const node of nodes) {
        let value = null;
        try {
          value = (await perform(node)) ?? null;
        } catch (error) {
          if (!(error instanceof StepError)) witness.violation(`a function met ${error.stack}`);
          if (!node.caught) throw error;
          value = { code: error.code };
        }
        saw(node.at, value);
        values.push(value);
      }
      return values;
    }

    const output = await inTurn(body);
    if (throwsOnce && execution.attempt === 1) throw new Error("as told");
    return output;
  });
}
