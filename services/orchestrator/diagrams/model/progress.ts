import { pendingStep } from "../../engine/fold/steps.ts";
import { LISTS, type StepNode } from "../../engine/graph.ts";
import { branchesOf } from "../../engine/links.ts";
import { type Branch, isOpen, type State, type Step, type StepStatus, stepIdIn } from "../../engine/state.ts";
import { count } from "../text.ts";
import type { Line } from "./model.ts";

/** Where one list stands in an execution. Inside a loop it has a branch for each pass. */
export interface Runs {
  state: State;
  branches: Branch[];
  /** What its steps show while it has no branch. */
  otherwise: StepStatus | undefined;
}

/** The most telling first. */
const RELEVANCE: StepStatus[] = [
  "retrying",
  "running",
  "waiting",
  "paused",
  "failed",
  "cancelled",
  "completed",
  "skipped",
  "pending",
];

const BRANCH_STATUS = {
  open: "running",
  failed: "failed",
  cancelled: "cancelled",
  completed: "completed",
} as const;

/** As the execution's view has it. */
export function statusOf({ marked, status }: Step): StepStatus {
  return marked ? "skipped" : status;
}

/** Lower is more relevant. A failure that the list has gone on from yields to what is happening now. */
export function relevance(step: Step): number {
  return step.status === "failed" && !step.handled ? -1 : RELEVANCE.indexOf(statusOf(step));
}

export function needsAttention(step: Step): boolean {
  return step.status === "failed" || isOpen(step);
}

/** The step in each run of its list. */
export function stepsOf(runs: Runs | undefined, { name }: StepNode): Step[] {
  return (runs?.branches ?? []).map(({ key }) => {
    const id = stepIdIn(key, name);
    return runs?.state.steps.get(id) ?? pendingStep(id);
  });
}

/** Of equals, the latest, or the latest that has an error to show. */
export function mostRelevant(steps: Step[]): Step | undefined {
  const score = (step: Step): number => relevance(step) - (step.error ? 0.5 : 0);
  return steps.reduce<Step | undefined>(
    (best, step) => (best && score(best) < score(step) ? best : step),
    undefined,
  );
}

/** Gives the runs of each list that a step holds. */
export function runsWithin(outer: Runs, node: StepNode, steps: Step[]): (list: string) => Runs {
  const { state } = outer;
  const byList = new Map<string, Branch[]>();
  for (const branch of steps.flatMap((step) => branchesOf(state, step))) {
    const branches = byList.get(branch.list) ?? [];
    byList.set(branch.list, branches);
    branches.push(branch);
  }
  const isDecided = (step: Step): boolean =>
    step.endedAt !== null || step.marked || (node.work.kind === "switch" && step.container);
  const unreached = steps.length === 0 ? outer.otherwise : steps.every(isDecided) ? "skipped" : "pending";
  return (list) => ({
    state,
    branches: byList.get(list) ?? [],
    otherwise: list === LISTS.fallback || list === LISTS.compensate ? undefined : unreached,
  });
}

export function statusOfRuns(runs: Runs | undefined): StepStatus | undefined {
  const statuses = new Set<StepStatus>(runs?.branches.map(({ status }) => BRANCH_STATUS[status]));
  return RELEVANCE.find((status) => statuses.has(status)) ?? runs?.otherwise;
}

/** Such as "1 failed, 3 completed". */
export function tally(statuses: StepStatus[]): string {
  return RELEVANCE.map((status) => ({ status, amount: statuses.filter((each) => each === status).length }))
    .filter(({ amount }) => amount > 0)
    .map(({ status, amount }) => count(amount, status, status))
    .join(", ");
}

export function progressLines({ work }: StepNode, steps: Step[], passes: Branch[]): Line[] {
  const shown = mostRelevant(steps);
  if (!shown) return [];
  const { attempts, phase, error } = shown;
  const isUnderWay = steps.some(({ container }) => container);
  const texts = [
    steps.length > 1 && tally(steps.map(statusOf)),
    isUnderWay &&
      work.kind === "forEach" &&
      `${done(passes)} of ${count(itemsOf(steps), "pass", "passes")} done`,
    isUnderWay && (work.kind === "while" || work.kind === "until") && count(passes.length, "pass", "passes"),
    attempts > 1 && count(attempts, "attempt"),
    phase === "escalated" && isOpen(shown) && "escalated: waiting for a decision",
  ];
  const lines: Line[] = texts.flatMap((text) => (text ? [{ text, role: "progress" }] : []));
  // A step that holds others fails with their error, which is shown where it happened.
  if (error && !("stepId" in error && shown.container)) lines.push({ text: error.message, role: "error" });
  return lines;
}

function done(passes: Branch[]): string {
  return passes.filter(({ status }) => status === "completed").length.toLocaleString("en-US");
}

function itemsOf(steps: Step[]): number {
  return steps.reduce((total, { input }) => total + (Array.isArray(input) ? input.length : 0), 0);
}
