import {
  asText,
  excerpt,
  type Failure,
  type FieldError,
  failure,
  formatTime,
  isJsonObject,
  type Json,
  type JsonObject,
  pointer,
  withoutUndefined,
} from "@waybill/protocol";
import { openBranch } from "../branches.ts";
import { LISTS, type Question } from "../graph.ts";
import type { Answer, Provenance, TaskSpec } from "../history.ts";
import type { Place } from "../places.ts";
import type { Task } from "../state.ts";
import type { RecordStart, Result, Turn } from "../turn.ts";

/** A task that nobody answers must not fill the history. */
const MAX_REMINDERS = 20;

export function startTask(turn: Turn, place: Place, question: Question, start: RecordStart): Result {
  const evaluated = turn.evaluate(question.fields, place.branch, "The task");
  if ("error" in evaluated) return evaluated;
  const fields = evaluated.value as JsonObject;
  const [fault] = taskFaults(fields);
  if (fault)
    return { error: failure("EXPRESSION_FAILED", `The task's ${fault.path.slice(1)} ${fault.message}`) };

  const { title = "", description, data, options, assignee } = fields;
  const filled =
    fields.fallback !== undefined && options === undefined ? question.fill?.(fields.fallback) : undefined;
  const [misfit] = filled?.errors ?? [];
  if (misfit)
    return {
      error: failure(
        "EXPRESSION_FAILED",
        `The task's fallback does not fit its form: ${`${misfit.path} ${misfit.message}`.trim()}`,
      ),
    };
  const fallback = filled ? filled.value : fields.fallback;

  start({});
  const spec: Omit<TaskSpec, "taskId" | "purpose"> = {
    title: asText(title),
    description: description === undefined ? undefined : asText(description),
    options: Array.isArray(options) ? options.map(asText) : undefined,
    assignee: assignee === undefined ? undefined : asText(assignee),
    remindAt: remindAt(turn, question, 0),
    data,
    fallback,
    form: question.form,
  };
  turn.record({
    type: "task.created",
    stepId: place.id,
    data: { taskId: turn.nextId, purpose: "step", ...withoutUndefined(spec) },
  });
  notify(turn, place);
  return undefined;
}

/** What is wrong with a task's fields, once they are known. */
export function taskFaults({ options, assignee, fallback }: JsonObject): FieldError[] {
  const isPlain = (value: Json): boolean =>
    value !== null && value !== "" && !Array.isArray(value) && !isJsonObject(value);
  const faults: FieldError[] = [];
  if (options !== undefined && !(Array.isArray(options) && options.length > 0 && options.every(isPlain))) {
    faults.push({
      path: "/options",
      message: "must be a list of at least one word",
      hint: "For example [approve, reject].",
    });
  } else if (
    Array.isArray(options) &&
    fallback !== undefined &&
    !options.map(asText).includes(asText(fallback))
  ) {
    faults.push({
      path: "/fallback",
      message: "must be one of the options",
      hint: `Choose from: ${options.map(asText).join(", ")}.`,
    });
  }
  if (assignee !== undefined && (typeof assignee !== "string" || assignee === "" || assignee.length > 64)) {
    faults.push({
      path: "/assignee",
      message: "must be the name of a token",
      hint: "Leave it out to let anyone answer.",
    });
  }
  return faults;
}

/** The keys that the task's `requiredIf` asks of this answer, and that it lacks. */
export function missingKeys(turn: Turn, { node, branch }: Place, { choice, data }: Answer): FieldError[] {
  const rules = node.work.kind === "task" ? (node.work.requiredIf ?? []) : [];
  return rules.flatMap(([key, condition]) => {
    if (isJsonObject(data) && Object.hasOwn(data, key)) return [];
    const needed = turn.evaluate(condition, branch, "requiredIf", { locals: { answer: { choice, data } } });
    const path = pointer("data", key);
    if ("error" in needed) return [{ path, message: `may be required: ${needed.error.message}` }];
    return needed.value ? [{ path, message: "is required for this answer" }] : [];
  });
}

export function remind(turn: Turn, place: Place, question: Question, { taskId, reminders }: Task): void {
  const next = remindAt(turn, question, reminders + 1);
  turn.record({
    type: "task.reminded",
    stepId: place.id,
    data: { taskId, ...(next ? { remindAt: next } : {}) },
  });
  notify(turn, place);
  alert(turn, place.id);
}

/** The answer that a task gives itself when its time is up, if it has one. */
export function fallbackAnswer({ fallback, options, form }: Task): Answer | undefined {
  if (fallback === undefined) return undefined;
  const isChoice = options !== undefined || (form === undefined && typeof fallback === "string");
  return {
    choice: isChoice ? asText(fallback) : null,
    data: isChoice ? null : fallback,
    decidedBy: "timeout",
  };
}

/** Hands a failure, or an output that is too uncertain, to a person or an agent. */
export function escalate(
  turn: Turn,
  { id: stepId }: Place,
  reason: { error: Failure } | { output: Json },
  provenance: Provenance,
): void {
  turn.record({ type: "step.escalated", stepId, data: { ...reason, ...provenance } });
  const spec: Omit<TaskSpec, "taskId"> =
    "error" in reason
      ? {
          purpose: "failure",
          title: `The step ${stepId} failed: ${excerpt(reason.error.message)}`,
          options: ["retry", "skip", "supply", "fail"],
        }
      : {
          purpose: "uncertain",
          title: `The step ${stepId} is not sure of its output`,
          options: ["accept", "retry", "supply", "fail"],
        };
  const description = "To supply the step's output yourself, choose supply and send it as data.";
  turn.record({
    type: "task.created",
    stepId,
    data: { taskId: turn.nextId, ...spec, description, data: reason },
  });
  alert(turn, stepId);
}

function remindAt({ now }: Turn, { remindAfterMs }: Question, reminders: number): string | undefined {
  return remindAfterMs === undefined || reminders >= MAX_REMINDERS
    ? undefined
    : formatTime(now + remindAfterMs);
}

function notify(turn: Turn, { id, node }: Place): void {
  if (node.lists.has(LISTS.notify)) openBranch(turn, id, LISTS.notify);
}

function alert(turn: Turn, stepId: string): void {
  if (turn.circumstances.escalationChannel !== undefined) openBranch(turn, stepId, LISTS.alert);
}
