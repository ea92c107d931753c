import { LISTS } from "./graph.ts";
import { type Branch, type State, type Step, splitStepId } from "./state.ts";

/** The keys of `State.links`. */
export const LINK = {
  /** To the step that sent the command. */
  command: (commandId: string): string => `command ${commandId}`,
  /** To a step's branch, by its number. */
  branch: (stepId: string, number: number): string => `branch ${stepId} ${number}`,
  /** To the step of this name that last began anywhere below a branch. */
  latest: (branch: string, name: string): string => `latest ${branch} ${name}`,
  /** To the position of a step among those that wait for its signal. */
  waiter: (stepId: string): string => `waiter ${stepId}`,
  /** Set once a signal with this idempotency key has come. */
  signal: (name: string, key: string): string => `signal ${name} ${key}`,
};

/** The step whose latest attempt sent the command. */
export function stepOfCommand(state: State, commandId: string): Step | undefined {
  const step = state.steps.get(state.links.get(LINK.command(commandId)) ?? "");
  return step?.commandId === commandId ? step : undefined;
}

/** Whether the command's outcome can change nothing, in this state or in any that follows it. */
export function isSpent(state: State, commandId: string): boolean {
  if (state.links.get(LINK.command(commandId)) === undefined) return false;
  const step = stepOfCommand(state, commandId);
  return step === undefined || step.status === "completed";
}

function branchOfStep(state: State, stepId: string, number: number): Branch | undefined {
  const key = state.links.get(LINK.branch(stepId, number));
  return key === undefined ? undefined : state.branches.get(key);
}

/** Those of the step's latest attempt. */
export function branchesOf(state: State, { id, branches, firstBranch }: Step): Branch[] {
  return Array.from({ length: branches - firstBranch }, (_, n) =>
    branchOfStep(state, id, firstBranch + n),
  ).filter((branch) => branch !== undefined);
}

/** A branch and those around it, from the inside out. The workflow's handler counts as inside the main list. */
export function* enclosing(state: State, key: string): Generator<Branch> {
  for (let branch = state.branches.get(key); branch; ) {
    yield branch;
    branch = branch.key === "" ? undefined : state.branches.get(splitStepId(branch.owner ?? "")[0]);
  }
}

/** Whether it holds one step that the engine made up, which expressions cannot name. */
export function isSideBranch(branch: Pick<Branch, "list">): boolean {
  return isNotice(branch) || branch.list === LISTS.compensate;
}

/** Whether it tells of a task, which neither waits for it nor fails with it. */
export function isNotice({ list }: Pick<Branch, "list">): boolean {
  return list === LISTS.notify || list === LISTS.alert;
}
