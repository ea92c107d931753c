import { asText, excerpt, failure, type Json, stringifyJson } from "@waybill/protocol";
import { openBranch, outputOf } from "../branches.ts";
import { type Container, LISTS } from "../graph.ts";
import type { ExecutionError } from "../history.ts";
import { branchesOf } from "../links.ts";
import type { Place } from "../places.ts";
import type { RecordStart, Result, Turn } from "../turn.ts";

type Loop = Extract<Container, { kind: "while" | "until" }>;

export function startContainer(turn: Turn, place: Place, work: Container, start: RecordStart): Result {
  const computed = work.kind === "switch" ? work.value : work.kind === "forEach" ? work.items : undefined;
  const input = computed
    ? turn.evaluate(computed, place.branch, `The value of ${work.kind}`)
    : { value: null };
  if ("error" in input) return input;
  if (work.kind === "forEach" && !Array.isArray(input.value)) {
    return {
      error: failure(
        "EXPRESSION_FAILED",
        `forEach needs a list, but got ${excerpt(stringifyJson(input.value))}`,
      ),
    };
  }
  start({ container: true, ...(computed ? { input: input.value } : {}) });

  if (work.kind === "switch") {
    const list = work.cases.get(asText(input.value)) ?? work.otherwise;
    if (list !== undefined) openBranch(turn, place.id, list);
  } else if ("names" in work) {
    for (const name of work.names) openBranch(turn, place.id, `.${name}`);
  }
  return advanceContainer(turn, place, work);
}

/** Opens what is next, or says how the step came out. `error` is that of a branch that has just failed. */
export function advanceContainer(turn: Turn, place: Place, work: Container, error?: ExecutionError): Result {
  const step = turn.step(place.id);
  const outputs = (): Json[] => branchesOf(turn.state, step).map(({ key }) => outputOf(turn, key));
  // A race is lost only when every runner has fallen.
  if (error && (work.kind !== "race" || step.openBranches === 0)) return { error };

  switch (work.kind) {
    case "race": {
      const winner = branchesOf(turn.state, step).find(({ status }) => status === "completed");
      return winner && { output: Object.fromEntries([[winner.list.slice(1), outputOf(turn, winner.key)]]) };
    }
    case "forEach": {
      const items = step.input as Json[];
      const begun = step.branches - step.firstBranch;
      const wanted = Math.min(items.length - begun, work.concurrency - step.openBranches);
      for (let index = begun; index < begun + wanted; index++)
        if (!openPass(turn, place, index)) return undefined;
      return wanted <= 0 && step.openBranches === 0 ? { output: outputs() } : undefined;
    }
  }
  if (step.openBranches > 0) return undefined;
  if (work.kind === "switch") return { output: outputs()[0] ?? null };
  if ("names" in work)
    return { output: Object.fromEntries(outputs().map((output, n) => [work.names[n], output])) };
  return repeat(turn, place, work, step.branches - step.firstBranch, outputs);
}

/** `while` asks before each pass and `until` after it; `index` is that pass's. */
function repeat(
  turn: Turn,
  place: Place,
  { kind, condition, maxIterations }: Loop,
  passes: number,
  outputs: () => Json[],
): Result {
  if (kind === "while" || passes > 0) {
    const locals = { index: kind === "while" ? passes : passes - 1 };
    const holds = turn.evaluate(condition, place.branch, "The condition", { locals });
    if ("error" in holds) return holds;
    if (holds.value === (kind === "until")) return { output: outputs() };
  }
  if (passes === maxIterations) {
    return {
      error: failure("LIMIT_EXCEEDED", `The loop would go on after its maxIterations of ${maxIterations}`),
    };
  }
  openPass(turn, place, passes);
  return undefined;
}

/** Passes are limited as attempts are, because one whose steps are all skipped makes no attempt. */
function openPass(turn: Turn, { id: stepId }: Place, index: number): boolean {
  const { maxAttempts } = turn.circumstances;
  if (turn.state.control.passes < turn.allowance) {
    openBranch(turn, stepId, LISTS.pass, index);
    return true;
  }
  const error = failure(
    "LIMIT_EXCEEDED",
    `The execution has reached the limit of ${maxAttempts} loop passes (maxAttempts)`,
  );
  turn.agenda.add({ type: "abort", error: { ...error, stepId } });
  return false;
}
