import type { HistoryEntry } from "@waybill/orchestrator";
import { describeThrown } from "@waybill/protocol";
import type { Client } from "../client/client.ts";
import { ExecutionHandle } from "../handle.ts";
import { TestError } from "./errors.ts";
import { answerOf, type Call, type MockFunction } from "./mocks.ts";
import type { TaskAnswer } from "./options.ts";
import type { Stage } from "./stage.ts";

/** What a step is called where it is written, without the place in a loop or the count of a repeat. */
export function nameOfStep(stepId: string): string {
  return stepId.replace(/^.*\.|:\d+$/g, "");
}

export async function resolveTask(api: Client, id: string, answer: unknown): Promise<void> {
  const body = typeof answer === "object" ? (answer ?? {}) : { choice: answer };
  await api.resolveTask({ id, body: body as TaskAnswer });
}

/** Plays the people and the systems that steps wait for, as the mocks say. Give it each history entry. */
export function answering(api: Client, stage: Stage): (executionId: string, entry: HistoryEntry) => void {
  const open = new Map<string, AbortController>();
  const attempts = new Map<string, number>();

  async function answer(call: Omit<Call, "time">, signal: AbortSignal, taskId: string): Promise<void> {
    const { kind, name, executionId } = call;
    const mock = stage.mockOf(kind, name);
    // Either way the rest of the commit is heard first, which may end the wait.
    const input = await (kind === "task" ? api.getTask({ id: taskId }) : null);
    const deliver: MockFunction = async (_input, context) => {
      if (mock === undefined) return;
      const given = await answerOf(mock, context);
      signal.throwIfAborted();
      if (kind === "task") await resolveTask(api, taskId, given);
      else await new ExecutionHandle(api, executionId).signal(name, given);
    };
    await stage.perform({ ...call, input }, deliver, signal);
  }

  return (executionId, { type, stepId, data }) => {
    if (stepId === null) return;
    const key = `${executionId} ${stepId}`;
    if (type === "step.started") attempts.set(key, Number(data.attempt));
    if (
      /^(step\.(completed|failed|cancelled|skipped|retrying|escalated|fallback)|task\.(?!reminded))/.test(
        type,
      )
    )
      open.get(key)?.abort();
    const kind =
      type === "task.created" ? "task" : type === "step.started" && data.signal ? "signal" : undefined;
    if (!kind) return;

    const name = kind === "task" ? nameOfStep(stepId) : String(data.signal);
    const controller = new AbortController();
    open.set(key, controller);
    const call = { kind, name, input: null, executionId, stepId, attempt: attempts.get(key) ?? 1 } as const;
    answer(call, controller.signal, String(data.taskId)).catch((cause: unknown) => {
      const message = `The mock of the ${kind} "${name}" gave no answer that fits: ${describeThrown(cause)}`;
      if (!controller.signal.aborted) stage.faults.push(new TestError("BAD_ANSWER", message, { cause }));
    });
  };
}
