import type { Fact } from "./history.ts";
import { hasEnded, type Step } from "./state.ts";
import type { Turn } from "./turn.ts";

type Unsuccessful = Extract<Fact, { type: "execution.failed" | "execution.cancelled" }>;

/** Ends the execution early, and every step that is still open with it. */
export function finish(turn: Turn, fact: Unsuccessful, actor?: string): void {
  const reason = fact.type === "execution.failed" ? "The execution failed" : fact.data.error.message;
  for (const step of turn.state.steps().values()) {
    if (hasEnded(step)) continue;
    abandon(turn, step, reason);
    turn.record({ type: "step.cancelled", stepId: step.id, data: {} }, actor);
  }
  turn.record(fact, actor);
}

/** Tells the executor to stop the step's attempt, if one is under way. */
export function abandon(turn: Turn, { id, status, commandId, runId }: Step, reason: string): void {
  const work = turn.graph.steps.get(id)?.work;
  if (status !== "running" || !commandId || work?.kind !== "action") return;
  turn.effects.push({ type: "stop", action: work.action, commandId, runId, reason });
}
