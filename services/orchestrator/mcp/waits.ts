import type { Caller } from "@waybill/runtime";
import { may } from "@waybill/runtime";
import { ENDINGS, type Entry } from "../engine/history.ts";
import type { ExecutionView } from "../executions/views.ts";
import type { TaskView } from "../tasks/views.ts";
import type { McpParts } from "./mcp.ts";
import type { Call } from "./tool.ts";

/** Between reports of progress, and so the longest that a change on another replica goes unseen. */
const LOOK_MS = 500;
/** The most executions, the one asked about and its descendants, that one look reads. */
const MAX_FAMILY = 50;
const MAX_TASKS = 20;

export interface Waiting {
  executionId: string;
  stepId: string;
  /** A task's id, or a signal's name. */
  name: string;
}

/** An execution, and what it and the children that it waits for need from outside. */
export interface Situation {
  execution: ExecutionView;
  family: ExecutionView[];
  tasks: Waiting[];
  signals: Waiting[];
}

export function hasEnded({ execution }: Situation): boolean {
  return execution.endedAt !== null;
}

export function needsAttention(situation: Situation): boolean {
  const { family, tasks, signals } = situation;
  return (
    hasEnded(situation) ||
    tasks.length + signals.length > 0 ||
    family.some(({ status }) => status === "paused")
  );
}

export function situationOf(execution: ExecutionView, family = [execution]): Situation {
  const waiting = (key: "taskId" | "signal"): Waiting[] =>
    family.flatMap(({ id: executionId, steps }) =>
      steps.flatMap((step) => {
        const name = step.endedAt === null ? step[key] : null;
        return name === null ? [] : { executionId, stepId: step.id, name };
      }),
    );
  return { execution, family, tasks: waiting("taskId"), signals: waiting("signal") };
}

/** Lets a call wait until an execution has ended or needs something. */
export class Waits {
  readonly #parts: McpParts;
  readonly #wakers = new Map<string, Set<() => void>>();

  constructor(parts: McpParts) {
    this.#parts = parts;
    parts.runner.observe(({ execution }, { entries }) => {
      const wakers = this.#wakers.get(execution.id);
      if (wakers && entries.some(isNews)) for (const wake of wakers) wake();
    });
  }

  /** The situation once it is `wanted`, or as it stands when the time is up or the call is told to hurry. */
  async until(call: Call, id: string, ms: number, wanted: (now: Situation) => boolean): Promise<Situation> {
    const { clock, settings } = this.#parts.context;
    const deadline = clock.now() + Math.min(ms, settings.mcpMaxWait);
    const watched = new Set<string>();
    let wakeUp = (): void => {};
    const wake = (): void => wakeUp();
    const watch = (each: string): void => {
      watched.add(each);
      this.#wakers.set(each, (this.#wakers.get(each) ?? new Set()).add(wake));
    };
    call.signal.addEventListener("abort", wake);
    try {
      for (;;) {
        // Made before the look, so that a change during it is not slept through.
        const woken = new Promise<void>((resolve) => {
          wakeUp = resolve;
        });
        const situation = await this.#look(call.caller, id, watch);
        const rest = deadline - clock.now();
        if (wanted(situation) || rest <= 0 || call.signal.aborted) return situation;
        call.progress(progressOf(situation.execution));
        const cancel = clock.after(Math.min(rest, LOOK_MS), wake);
        await woken;
        cancel();
      }
    } finally {
      call.signal.removeEventListener("abort", wake);
      for (const each of watched) {
        const wakers = this.#wakers.get(each);
        if (wakers?.delete(wake) && wakers.size === 0) this.#wakers.delete(each);
      }
    }
  }

  /** The first of the pending tasks, if the caller may read them. */
  async tasksOf(caller: Caller, { tasks }: Situation, most = MAX_TASKS): Promise<TaskView[]> {
    if (!may(caller, "tasks:read")) return [];
    const reads = tasks.slice(0, most).map(({ name }) => this.#parts.orchestrator.tasks.get(caller, name));
    return (await Promise.all(reads)).filter(({ status }) => status === "pending");
  }

  async #look(caller: Caller, id: string, watch: (id: string) => void): Promise<Situation> {
    const { executions } = this.#parts.orchestrator;
    watch(id);
    const execution = await executions.get(caller, id);
    const family = [execution];
    for (const member of family) {
      for (const { workflow, runId, endedAt } of member.steps) {
        if (workflow === null || runId === null || endedAt !== null || family.length >= MAX_FAMILY) continue;
        watch(runId);
        // A child that ended long ago may have been pruned.
        const child = await executions.get(caller, runId).catch(() => undefined);
        if (child) family.push(child);
      }
    }
    return situationOf(execution, family);
  }
}

/** A look costs as much as the execution has steps, so an ordinary step's end waits for the next one. */
function isNews(entry: Entry): boolean {
  if (entry.type === "step.started") return entry.data.signal !== undefined;
  return (
    ENDINGS.has(entry.type) || ["task.created", "execution.paused", "step.accepted"].includes(entry.type)
  );
}

function progressOf({ status, steps }: ExecutionView): string {
  const open = steps.filter((step) => step.startedAt !== null && step.endedAt === null);
  const ended = steps.filter(({ endedAt }) => endedAt !== null);
  const at = open.slice(-3).map(({ id }) => id);
  return `${status}: ${ended.length} of ${steps.length} steps have ended${at.length > 0 ? `; at ${at.join(", ")}` : ""}`;
}
