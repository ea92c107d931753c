import { formatTime, isJsonObject, type Json } from "@waybill/protocol";
import {
  bodyOf,
  keyOf,
  type Process,
  type Role,
  splitPartName,
  type Step as Written,
} from "../definitions/importers/opensop/index.ts";
import { hasEnded, isOpen, type State, type Step, splitStepId, type Task } from "../engine/state.ts";

type Part = Step & { role: Role | undefined };

/** One OpenSOP step, as the steps of ours that it became stand. */
export interface Standing {
  /** `<loop>/<index>/<id>` in a loop. */
  stepId: string;
  written: Written;
  /** The part that has its outputs, if it is not in a loop. */
  key: string | undefined;
  position: number;
  state: "pending" | "active" | "completed" | "failed" | "skipped";
  subState: string | null;
  parts: Part[];
  /** The latest that it has asked. */
  task: Task | undefined;
}

/** A loop's passes follow it. */
export function standingsOf(process: Process, state: State): Standing[] {
  const groups = groupsOf(state, process);
  const tasks = new Map([...state.tasks.all().values()].map((task) => [task.stepId, task]));
  // An early exit skips what is left, which OpenSOP leaves pending.
  let exited = false;

  const standing = (
    written: Written,
    stepId: string,
    position: number,
    parts: Part[],
    key?: string,
  ): Standing => {
    const task = parts.map(({ id }) => tasks.get(id)).findLast((each) => each !== undefined);
    const phase = exited ? "pending" : stateOf(parts);
    exited ||= parts.some(isExit);
    const subState = phase === "active" ? subStateOf(written, parts, task) : null;
    return { stepId, written, key, position, state: phase, subState, parts, task };
  };

  return (process.steps ?? []).flatMap((step, index) => {
    const key = keyOf(step, process);
    const own = standing(step, step.id, index + 1, groups.get(key)?.get("") ?? [], key);
    const body = bodyOf(step);
    const inner: Standing[] = [];
    for (let pass = 0; body.length > 0 && state.branches.get(passOf(key, state, pass)); pass++) {
      for (const each of body) {
        const parts = groups.get(keyOf(each, process))?.get(passOf(key, state, pass)) ?? [];
        inner.push(standing(each, `${step.id}/${pass}/${each.id}`, index + 1, parts));
      }
    }
    if (own.state === "active" && own.task?.status !== "pending")
      own.subState = inner.find((each) => each.state === "active")?.subState ?? own.subState;
    return [own, ...inner];
  });
}

/** The branch of a pass in the loop's latest attempt. */
function passOf(key: string, state: State, index: number): string {
  const attempts = state.steps.get(key)?.attempts ?? 1;
  return `${key}${attempts > 1 ? `~${attempts}` : ""}[${index}]`;
}

/** By key, then by the pass that they are in. Those of a top-level step are in none. */
function groupsOf(state: State, process: Process): Map<string, Map<string, Part[]>> {
  const topLevel = new Set(process.steps?.map((step) => keyOf(step, process)));
  const groups = new Map<string, Map<string, Part[]>>();
  for (const step of state.steps.all().values()) {
    const { key, role } = splitPartName(splitStepId(step.id)[1]);
    const pass = topLevel.has(key) ? "" : (step.id.split(".")[0] ?? "");
    const passes = groups.get(key) ?? new Map<string, Part[]>();
    const parts = passes.get(pass) ?? [];
    parts.push(Object.assign({ role }, step));
    groups.set(key, passes.set(pass, parts));
  }
  return groups;
}

function isExit({ role, status }: Part): boolean {
  return role === "Exit" && status === "completed";
}

function mainOf(parts: Part[]): Part | undefined {
  return parts.find(({ role }) => role === undefined);
}

/** The part that it failed in. One inside the main part counts only as that does, since it may have been saved. */
function failureIn(parts: Part[]): Part | undefined {
  const main = mainOf(parts);
  if (main?.status === "failed") return main;
  const suspects = main?.status === "completed" ? parts.filter(({ role }) => role === "Exit") : parts;
  return suspects.find(({ status, handled }) => status === "failed" && !handled);
}

function stateOf(parts: Part[]): Standing["state"] {
  const status = mainOf(parts)?.status;
  if (parts.some((part) => isOpen(part))) return "active";
  if (failureIn(parts)) return "failed";
  if (status === "completed" || status === "skipped") return status;
  return parts.some((part) => part.status === "cancelled") ? "skipped" : "pending";
}

const WAITING_FOR: Partial<Record<Written["type"], string>> = {
  form: "waiting_for_input",
  approval: "waiting_for_approval",
  judgment: "escalated",
  automated: "waiting_for_worker",
};

function subStateOf({ type, on_timeout }: Written, parts: Part[], task: Task | undefined): string {
  const open = parts.filter((part) => !hasEnded(part));
  const has = (wanted: Role): boolean => open.some(({ role }) => role === wanted);
  if (has("Send")) return "running";
  if (task?.status === "pending") {
    const overdue = has("Escalation") || (on_timeout === "escalate" && task.reminders > 0);
    return overdue ? "escalated" : (WAITING_FOR[type] ?? "waiting_for_callback");
  }
  if (type === "webhook" && (has("Timer") || has("Ask"))) return "waiting_for_callback";
  if (!open.some(({ status }) => status === "waiting")) return "running";
  return type === "subprocess" ? "waiting_for_subprocess" : "waiting_for_timer";
}

/** What the API says of a step, but for its ids and links. `reason` is why the instance was cancelled. */
export function factsOf(
  { written, state, subState, position, parts, task }: Standing,
  reason: string | null,
): Record<string, Json> {
  const outputOf = (wanted: Role): Json | undefined =>
    parts.find(({ role, status }) => role === wanted && status === "completed")?.output;
  const main = mainOf(parts);
  const started = parts.flatMap(({ startedAt }) => startedAt ?? []);
  const startedAt = started.length > 0 ? Math.min(...started) : null;
  const endedAt =
    state === "pending" || state === "active" ? null : Math.max(...parts.map((part) => part.endedAt ?? 0));
  const wasCut = state === "skipped" && parts.some(({ status }) => status === "cancelled");
  return {
    name: written.name ?? written.id,
    type: written.type,
    state,
    sub_state: subState,
    inputs: outputOf("Inputs") ?? {},
    outputs: main?.status === "completed" ? main.output : {},
    ...(state === "completed"
      ? deciderOf(main, task, outputOf("Model"))
      : { decided_by: null, confidence: null }),
    position,
    started_at: formatTime(startedAt),
    completed_at: formatTime(endedAt),
    duration_ms: startedAt !== null && endedAt !== null ? endedAt - startedAt : null,
    error: state === "failed" ? (failureIn(parts)?.error?.message ?? null) : wasCut ? reason : null,
  };
}

function deciderOf(
  main: Part | undefined,
  task: Task | undefined,
  model: Json | undefined,
): { decided_by: Json; confidence: Json } {
  const person =
    main?.supplied ?? (task?.answer && { by: task.answer.decidedBy, metadata: task.answer.metadata });
  if (person)
    return {
      decided_by: person.metadata?.decided_by ?? person.by,
      confidence: person.metadata?.confidence ?? null,
    };
  if (!isJsonObject(model) || !isJsonObject(model.data)) return { decided_by: null, confidence: null };
  return { decided_by: `llm:${model.model}`, confidence: model.data.confidence ?? null };
}
