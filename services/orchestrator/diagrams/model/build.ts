import { type Compiled, withSteps } from "../../definitions/compile/workflow.ts";
import { DeclaredList, declarationOf } from "../../engine/code/steps.ts";
import { type Graph, LISTS } from "../../engine/graph.ts";
import { hasEnded, type State } from "../../engine/state.ts";
import { plain } from "../text.ts";
import { MAX_STEPS, share, sizeOfList } from "./abridge.ts";
import { writtenOf } from "./describe.ts";
import { flowOf, type Source, sourceOf } from "./flows.ts";
import { type Diagram, endsOf, type Flow, type Line, type Node, nodeOf, sideBySide } from "./model.ts";
import { orderByHistory } from "./order.ts";
import { type Runs, statusOfRuns } from "./progress.ts";

export function workflowDiagram(compiled: Compiled, version: string | undefined): Diagram {
  const { name } = compiled.definition;
  return {
    title: plain(version === undefined ? name : `${name} (version ${version})`),
    subtitle: undefined,
    flow: mainFlow(compiled, undefined),
  };
}

/** Takes all that it needs from the state at once, since the state goes on changing. */
export function executionDiagram(compiled: Compiled, state: State): Diagram {
  const { id, workflow, version, status } = state.execution;
  return {
    title: `${plain(`${workflow} (version ${version})`)}: ${status}`,
    subtitle: plain(id),
    flow: mainFlow(compiled, state),
  };
}

function mainFlow({ definition, program }: Compiled, state: State | undefined): Flow {
  const added = state?.control.added ?? [];
  const graph = program(added);
  const lists = graph.onFailure ? [graph.main, graph.onFailure] : [graph.main];
  const shares = share(lists, sizeOfList, MAX_STEPS);

  const end = endOf(state);
  if (graph.onFailure) {
    const runs = state && runsOf(state, LISTS.onFailure);
    const source = sourceOf(graph.onFailure, definition.onFailure, runs);
    const inner = flowOf(source, shares.get(graph.onFailure) ?? 0);
    end.asides.push(nodeOf("handler", "onFailure", [], { status: statusOfRuns(runs), inner }));
  }
  if (graph.declare) return between(functionFlow(graph, state), end);
  const source = sourceOf(graph.main, withSteps(definition, added).steps, state && runsOf(state, LISTS.main));
  return between(flowOf(source, shares.get(graph.main) ?? 0, end), end);
}

function runsOf(state: State, list: string): Runs {
  const branches = [...state.branches.all().values()].filter(
    (branch) => branch.owner === undefined && branch.list === list,
  );
  // An execution that is retried may fail, and run its handler, again.
  return { state, branches: branches.slice(-1), otherwise: list === LISTS.main ? "pending" : undefined };
}

function functionFlow({ declare }: Graph, state: State | undefined): Flow {
  const steps = declare && state ? new DeclaredList(declare, state).nodes : [];
  if (!state || steps.length === 0) {
    const text = state && hasEnded(state.execution) ? "It took no steps." : "Its steps appear as it runs.";
    return sideBySide([nodeOf("more", "function", [{ text, role: "detail" }])]);
  }
  const source: Source = {
    steps,
    order: orderByHistory(steps, state),
    written: ({ name }) => writtenOf(declarationOf(state, name)),
    runs: runsOf(state, LISTS.main),
    declared: true,
  };
  return flowOf(source, MAX_STEPS);
}

function endOf(state: State | undefined): Node {
  if (!state) return nodeOf("end", "end");
  const { status, error } = state.execution;
  if (!hasEnded(state.execution)) return nodeOf("end", "end", [], { status: "pending" });
  // A step's error is shown on the step.
  const lines: Line[] = error && !error.stepId ? [{ text: error.message, role: "error" }] : [];
  return nodeOf("end", "end", lines, { status });
}

function between(flow: Flow, end: Node): Flow {
  const start = nodeOf("start", "start");
  const { first, last } = endsOf(flow);
  return {
    nodes: [start, ...flow.nodes, end],
    edges: [
      ...first.map((to) => ({ from: start, to })),
      ...flow.edges,
      ...last.map((from) => ({ from, to: end })),
    ],
    jumps: flow.jumps,
  };
}
