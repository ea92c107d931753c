import type { Json } from "@waybill/protocol";
import { type Draft, itemId } from "@waybill/runtime";
import { ENDINGS, type Entry, type StepFact, type TaskFact } from "../engine/history.ts";
import { splitStepId } from "../engine/state.ts";

type Timed<Fact> = Fact & Pick<Entry, "seq" | "time">;

/** The status that each of these entries leaves a step in, and the attempt that it ends. */
const STEP_ENDINGS: Partial<Record<StepFact["type"], [step: string, attempt: string]>> = {
  "step.retrying": ["retrying", "failed"],
  "step.escalated": ["waiting", "failed"],
  "step.fallback": ["running", "failed"],
  "step.paused": ["paused", "paused"],
  "step.ready": ["retrying", "failed"],
  "step.completed": ["completed", "completed"],
  "step.failed": ["failed", "failed"],
  "step.cancelled": ["cancelled", "cancelled"],
  "step.skipped": ["skipped", "skipped"],
};
const FINAL = ["completed", "failed", "cancelled", "skipped"];

/** What somebody did to an execution, or what held it up. */
const NOTES = new Set<Entry["type"]>([
  "execution.queued",
  "execution.released",
  "execution.paused",
  "execution.resumed",
  "execution.retried",
  "execution.extended",
  "context.set",
  "signal.received",
  "function.retrying",
]);

interface StepDrafts {
  step: Draft;
  attempts: Draft[];
}

/** Folds an execution's history into its steps, attempts, tasks, claims and notes. */
export class HistoryItems {
  readonly #executionId: string;
  readonly #root: string;
  readonly #drafts: Draft[] = [];
  readonly #steps = new Map<string, StepDrafts>();
  readonly #tasks = new Map<string, Draft>();
  /** The step that holds each branch. */
  readonly #owners = new Map<string, string>();
  #claim: Draft | undefined;
  #lone = 0;

  constructor(executionId: string) {
    this.#executionId = executionId;
    this.#root = itemId("execution", executionId);
  }

  get size(): number {
    return this.#drafts.length - this.#lone;
  }

  /** A step that ran once stands for its attempt. With part of the history unread, what is open may have ended. */
  drafts(whole: boolean): Draft[] {
    const lone = new Set(
      [...this.#steps.values()].flatMap(({ attempts }) => (attempts.length === 1 ? attempts : [])),
    );
    return this.#drafts
      .filter((draft) => !lone.has(draft))
      .map((draft) => (whole || draft.to !== null ? draft : { ...draft, status: "unknown" }));
  }

  take(entry: Entry): void {
    const { type, seq, time, actor } = entry;
    if (NOTES.has(type)) {
      const name = entry.type === "signal.received" ? `signal ${entry.data.name}` : type.replace(".", " ");
      const error = "error" in entry.data ? (entry.data.error as Json) : null;
      const data = { actor, ...entry.data } as Json;
      this.#open({
        kind: "note",
        key: this.#key(seq),
        name,
        status: "noted",
        from: time,
        to: time,
        error,
        data,
      });
    }
    if (entry.type === "branch.started" && entry.stepId) this.#owners.set(entry.data.branch, entry.stepId);
    else if (entry.type === "worker.claimed") {
      const { name } = entry.data;
      this.#claim = this.#open({
        kind: "claim",
        key: this.#key(seq),
        name,
        status: "running",
        from: time,
        data: entry.data,
      });
    } else if (type === "worker.lost") close(this.#claim, "lost", time);
    else if (type === "worker.released" || type === "function.retrying" || ENDINGS.has(type))
      close(this.#claim, "released", time);
    else if (entry.type === "step.started") this.#begin(entry);
    else if (type.startsWith("step.")) this.#takeStep(entry as Timed<StepFact>);
    else if (type.startsWith("task.")) this.#takeTask(entry as Timed<TaskFact>);
  }

  #takeStep(entry: Timed<StepFact>): void {
    const { stepId, time } = entry;
    const ending = STEP_ENDINGS[entry.type];
    if (entry.type === "step.resumed")
      Object.assign(this.#step(stepId, time).step, { status: "running", to: null });
    if (!ending && entry.type !== "step.accepted") return;

    const { step, attempts } = this.#step(stepId, time);
    const attempt = attempts.at(-1);
    const { runId, error, output } = entry.data as { runId?: string; error?: Json; output?: Json };
    for (const draft of attempt?.to === null ? [step, attempt] : [step]) {
      if (runId) draft.runId = runId;
      if (ending) draft.error = error;
      if (output !== undefined) draft.data = { ...(draft.data as object), output };
      if (error !== undefined) draft.data = { ...(draft.data as object), error };
    }
    if (!ending) return;
    // An output that is in doubt is escalated too, and that attempt did not fail.
    close(attempt, output === undefined ? ending[1] : "completed", time);
    step.status = ending[0];
    step.to = FINAL.includes(step.status) ? time : null;
  }

  #begin({ stepId, seq, time, data }: Timed<Extract<StepFact, { type: "step.started" }>>): void {
    const { step, attempts } = this.#step(stepId, time);
    const { attempt, commandId, input = null, action, workflow, signal, until } = data;
    const status = (until ?? signal ?? workflow) === undefined ? "running" : "waiting";
    const begun = { status, commandId, data: { attempt, action, workflow, signal, until, input } as Json };
    close(attempts.at(-1), "cancelled", time);
    Object.assign(step, begun, { to: null, error: null, runId: undefined });
    const parentId = itemId("step", step.key);
    attempts.push(
      this.#open({
        kind: "attempt",
        key: this.#key(seq),
        parentId,
        stepId,
        name: `#${attempt}`,
        from: time,
        ...begun,
      }),
    );
    if (attempts.length === 1) this.#lone++;
    if (attempts.length === 2) this.#lone--;
  }

  #takeTask(entry: Timed<TaskFact>): void {
    const { stepId, time } = entry;
    const { taskId } = entry.data;
    const task = this.#tasks.get(taskId);
    if (entry.type === "task.created") {
      const { step } = this.#step(stepId, time);
      step.status = "waiting";
      const asked = {
        name: entry.data.title,
        status: "pending",
        from: time,
        data: entry.data as unknown as Json,
      };
      const parentId = itemId("step", step.key);
      this.#tasks.set(taskId, this.#open({ kind: "task", key: taskId, parentId, stepId, taskId, ...asked }));
    } else if (task && entry.type !== "task.reminded") {
      close(task, entry.type.slice("task.".length), time);
      if (entry.type === "task.resolved") task.data = { ...(task.data as object), answer: entry.data };
    }
  }

  #step(stepId: string, time: number): StepDrafts {
    const known = this.#steps.get(stepId);
    if (known) return known;
    const owner = this.#owners.get(splitStepId(stepId)[0]);
    const parentId = owner === undefined ? this.#root : itemId("step", this.#key(owner));
    const draft = { key: this.#key(stepId), parentId, stepId, name: stepId, status: "pending", from: time };
    const drafts = { step: this.#open({ kind: "step", ...draft }), attempts: [] };
    this.#steps.set(stepId, drafts);
    return drafts;
  }

  #open(given: Omit<Draft, "parentId"> & { parentId?: string }): Draft {
    const draft = { parentId: this.#root, executionId: this.#executionId, to: null, ...given };
    this.#drafts.push(draft);
    return draft;
  }

  #key(part: string | number): string {
    return `${this.#executionId}/${part}`;
  }
}

function close(draft: Draft | undefined, status: string, time: number): void {
  if (draft?.to === null) Object.assign(draft, { status, to: time });
}
