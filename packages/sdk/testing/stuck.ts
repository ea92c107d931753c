import type { Client } from "../client/client.ts";
import type { Execution } from "../client/generated.ts";
import { paginate } from "../client/pages.ts";
import { nameOfStep } from "./answers.ts";
import type { Call } from "./mocks.ts";

/** A line for each thing that an execution, or one below it, is waiting for. */
export async function waitsOf(api: Client, id: string, unanswered: Call[]): Promise<string[]> {
  const execution = await api.getExecution({ id });
  if (execution.endedAt) return [];
  const lines = (await ownWaits(api, execution, unanswered)).map((wait) => `"${execution.workflow}" ${wait}`);
  for await (const child of paginate(api.listExecutions, { query: { parent: id } }))
    lines.push(...(await waitsOf(api, child.id, unanswered)));
  return lines;
}

async function ownWaits(api: Client, execution: Execution, unanswered: Call[]): Promise<string[]> {
  const { id, status, steps, waitingForWorker, concurrencyKey } = execution;
  if (status === "paused") {
    let reason: unknown;
    for await (const { type, data } of paginate(api.getExecutionHistory, { id }))
      if (type === "execution.paused") reason = data.reason;
    return [`is paused (${reason}). Call resume().`];
  }
  if (waitingForWorker) return ["has no function. Add it to `workflows`."];
  if (status === "pending" && concurrencyKey !== null)
    return [`waits for another execution to give up the concurrency key "${concurrencyKey}".`];

  const { items: tasks } = await api.listTasks({ query: { execution: id, status: "pending" } });
  return [
    ...tasks.map(({ stepId, title, options }) => {
      const choices = options ? ` (${options.join(", ")})` : "";
      return `waits at "${stepId}" for the task "${title}"${choices}. Call answer(), or add tasks: { "${nameOfStep(stepId)}": … }.`;
    }),
    ...steps.flatMap(({ id: stepId, status, signal, workflow, wakeAt }) => {
      if (
        !["running", "waiting", "retrying"].includes(status) ||
        tasks.some((task) => task.stepId === stepId)
      )
        return [];
      const at = `waits at "${stepId}"`;
      if (status === "retrying") return `${at} for another attempt, at ${wakeAt}.`;
      if (signal)
        return `${at} for the signal "${signal}". Call signal(), or add signals: { "${signal}": … }.`;
      return workflow ? `${at} for its child "${workflow}".` : [];
    }),
    ...unanswered
      .filter(({ kind, executionId }) => executionId === id && (kind === "action" || kind === "step"))
      .map(({ stepId, name }) => `waits at "${stepId}" for the mock of ${name}, which never answers.`),
  ];
}
