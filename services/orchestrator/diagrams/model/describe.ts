import { asText, type Declaration, formatDuration, isJsonObject, type Json } from "@waybill/protocol";
import type { StepDefinition } from "../../definitions/schema/step.ts";
import { type Jump, LISTS, type StepNode } from "../../engine/graph.ts";
import type { JumpKind, Line } from "./model.ts";

/** A step as its author wrote it. The graph keeps expressions only in compiled form. */
export type Written = Partial<StepDefinition>;

export const JUMP_LABELS: Record<JumpKind, string> = {
  success: "on success",
  failure: "on failure",
  uncertain: "if uncertain",
  repeat: "repeat",
};

export function writtenOf({ until, signal, input }: Declaration): Written {
  const title = isJsonObject(input) ? input.title : undefined;
  return { sleep: until, signal, task: typeof title === "string" ? { title } : undefined };
}

/** Where each of a step's outcomes leads, if not to the next step. */
export function outcomesOf(step: StepNode): [JumpKind, Jump | string | undefined][] {
  return [
    ["success", step.onSuccess],
    ["failure", step.onFailure],
    ["uncertain", step.minConfidence === undefined ? undefined : (step.onUncertain ?? "escalate")],
  ];
}

/** What a step does, when, and what follows. `brief` is for a step whose policies are the engine's defaults. */
export function describe(step: StepNode, written: Written, brief: boolean): Line[] {
  const lines: Line[] = [{ text: detailOf(step, written), role: "detail" }];
  if (written.if !== undefined) lines.push({ text: `if ${shown(written.if)}`, role: "condition" });
  if (brief) return lines;
  const limits = limitsOf(step).filter(Boolean).join(" · ");
  if (limits) lines.push({ text: limits, role: "note" });
  for (const [jump, outcome] of outcomesOf(step)) {
    if (outcome === undefined || outcome === "fail" || outcome === "fallback") continue;
    const when = jump === "uncertain" ? `confidence < ${step.minConfidence}` : JUMP_LABELS[jump];
    const what = typeof outcome === "object" ? `goto ${outcome.goto}` : outcome;
    lines.push({ text: `${when}: ${what}`, role: "note", jump });
  }
  return lines;
}

function detailOf({ work }: StepNode, written: Written): string {
  switch (work.kind) {
    case "action":
    case "workflow": {
      const { callee } = work;
      if ("action" in callee) return callee.action;
      return `workflow ${callee.workflow}${callee.version === undefined ? "" : `@${callee.version}`}`;
    }
    case "task":
      return `task: ${shown(written.task?.title)}`;
    case "set":
      return isJsonObject(written.set) ? `set ${Object.keys(written.set).join(", ")}` : "set";
    case "run":
    case "parallel":
    case "race":
      return work.kind;
    default:
      return `${work.kind} ${shown(written[work.kind])}`;
  }
}

function limitsOf({ work, retry, timeoutMs, lists }: StepNode): (string | false)[] {
  return [
    work.kind === "forEach" && work.concurrency > 1 && `${work.concurrency} at a time`,
    "maxIterations" in work && work.maxIterations !== undefined && `at most ${work.maxIterations} passes`,
    work.kind === "workflow" && work.detached === true && "does not wait",
    lists.has(LISTS.notify) && "notifies",
    retry !== undefined && retry.max > 0 && `retry ×${retry.max}`,
    timeoutMs !== undefined && `timeout ${formatDuration(timeoutMs)}`,
  ];
}

/** Placeholders lose their dollar and one pair of braces, since room is short. */
function shown(value: Json | undefined): string {
  return asText(value ?? "")
    .slice(0, 1000)
    .replace(/\$\{\{ ?(.*?) ?\}\}/g, "{$1}");
}
