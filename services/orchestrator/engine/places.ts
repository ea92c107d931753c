import { DeclaredList } from "./code/steps.ts";
import { type Graph, LISTS, type StepList, type StepNode } from "./graph.ts";
import { ALERT } from "./side-actions.ts";
import { type Branch, type State, splitStepId, stepIdIn } from "./state.ts";

/** A step of the definition in one run of its list. */
export interface Place {
  id: string;
  node: StepNode;
  /** The key of its branch. */
  branch: string;
}

export function placeIn(branch: string, node: StepNode): Place {
  return { id: stepIdIn(branch, node.name), node, branch };
}

/** Nothing if no list that has begun has such a step. */
export function findPlace(graph: Graph, state: State, stepId: string): Place | undefined {
  const [key, name] = splitStepId(stepId);
  const branch = state.branches.get(key);
  const node = branch && listOf(graph, state, branch).byName.get(name);
  const place = node && placeIn(key, node);
  return place?.id === stepId ? place : undefined;
}

export function listOf(graph: Graph, state: State, { key, owner, list }: Branch): StepList {
  if (list === LISTS.alert) return ALERT;
  if (list === LISTS.main && graph.declare) return new DeclaredList(graph.declare, state);
  const ofWorkflow = list === LISTS.main ? graph.main : graph.onFailure;
  const found = owner === undefined ? ofWorkflow : findPlace(graph, state, owner)?.node.lists.get(list);
  if (!found) throw new Error(`The definition has no list of steps for the branch "${key}"`);
  return found;
}
