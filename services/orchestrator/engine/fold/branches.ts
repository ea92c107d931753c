import { LISTS } from "../graph.ts";
import type { BranchFact } from "../history.ts";
import { isNotice, LINK } from "../links.ts";
import type { Branch, State } from "../state.ts";
import { changeStep } from "./steps.ts";

const STATUS = {
  "branch.resumed": "open",
  "branch.completed": "completed",
  "branch.failed": "failed",
  "branch.cancelled": "cancelled",
} as const;

export function applyToBranch(state: State, fact: BranchFact): void {
  const branch =
    fact.type === "branch.started"
      ? started(state, fact)
      : changed(state, fact.data.branch, STATUS[fact.type]);
  if (!branch) return;
  state.branches.set(branch.key, branch);
  const owner = state.steps.get(branch.owner ?? "");
  if (!owner) return;
  const opened = branch.status === "open";
  if (isNotice(branch)) {
    const others = owner.notices.filter((key) => key !== branch.key);
    changeStep(state, owner.id, { notices: opened ? [...others, branch.key] : others });
  } else changeStep(state, owner.id, { openBranches: owner.openBranches + (opened ? 1 : -1) });
}

function started(
  state: State,
  { stepId: owner, data }: Extract<BranchFact, { type: "branch.started" }>,
): Branch {
  const { branch: key, list, index } = data;
  const { control } = state;
  const { unwinding, compensations } = control;
  const step = state.steps.get(owner ?? "");
  if (step && !isNotice(data)) {
    state.links.set(LINK.branch(step.id, step.branches), key);
    changeStep(state, step.id, { branches: step.branches + 1 });
  }

  const undoes = list === LISTS.compensate;
  if (list === LISTS.pass) state.control = { ...control, passes: control.passes + 1 };
  else if (unwinding && undoes) {
    const popped = { compensations: compensations?.below ?? null, compensated: true };
    state.control = { ...control, ...popped, unwinding: { ...unwinding, branch: key } };
  } else if (unwinding && list === LISTS.onFailure) {
    state.control = { ...control, unwinding: { ...unwinding, branch: key, handlerStarted: true } };
  }
  return {
    key,
    owner,
    list,
    index,
    payload: undoes ? compensations?.payload : undefined,
    status: "open",
    openSteps: 0,
  };
}

function changed(state: State, key: string, status: Branch["status"]): Branch | undefined {
  const branch = state.branches.get(key);
  const { unwinding } = state.control;
  if (branch && unwinding?.branch === key) {
    const missed = status !== "completed" && branch.owner !== undefined ? [branch.owner] : [];
    const uncompensated = [...unwinding.uncompensated, ...missed];
    state.control = { ...state.control, unwinding: { ...unwinding, branch: null, uncompensated } };
  }
  return branch && { ...branch, status };
}
