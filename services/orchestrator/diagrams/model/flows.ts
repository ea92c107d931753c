import { LISTS, type StepList, type StepNode } from "../../engine/graph.ts";
import { isNotice } from "../../engine/links.ts";
import { count } from "../text.ts";
import { abridge, MAX_ABREAST, share, sizeOf, sizeOfList } from "./abridge.ts";
import { describe, outcomesOf, type Written } from "./describe.ts";
import { type Flow, isSingleFile, type Line, type Node, type NodeKind, nodeOf, sideBySide } from "./model.ts";
import { type Order, orderByNeeds } from "./order.ts";
import {
  mostRelevant,
  needsAttention,
  progressLines,
  type Runs,
  relevance,
  runsWithin,
  statusOf,
  statusOfRuns,
  stepsOf,
  tally,
} from "./progress.ts";

/** A list of steps to draw. With no `runs`, it is drawn as a definition. */
export interface Source {
  steps: StepNode[];
  order: Order;
  written(step: StepNode): Written;
  runs: Runs | undefined;
  declared?: boolean;
}

/** One of the lists that a step holds. */
interface Held {
  key: string;
  list: StepList;
  runs: Runs | undefined;
}

export function sourceOf(
  { nodes }: StepList,
  written: Written[] | undefined,
  runs: Runs | undefined,
): Source {
  return {
    steps: nodes,
    order: orderByNeeds(nodes),
    written: (step) => written?.[step.position] ?? {},
    runs,
  };
}

/** Draws about `budget` steps at most, at any depth. `end` is where `onSuccess: complete` leads, if it is near. */
export function flowOf(source: Source, budget: number, end?: Node): Flow {
  const parts = abridge(source.steps, source.order, focusOf(source), budget);
  const drawn = parts.map((part) => ({
    ...part,
    node:
      part.budget === undefined ? summaryOf(part.steps, source) : stepOf(part.steps[0], source, part.budget),
  }));
  const edges = source.order.needs(parts.map(({ steps }) => steps)).flatMap((needs, index) =>
    needs.flatMap((need) => {
      const [from, to] = [drawn[need], drawn[index]];
      const hidden = from?.budget !== undefined && alwaysLeaves(from.steps[0]);
      return from && to ? [{ from: from.node, to: to.node, hidden }] : [];
    }),
  );
  const flow: Flow = { nodes: drawn.map(({ node }) => node), edges, jumps: [] };
  if (!isSingleFile(flow)) return { ...flow, edges: edges.map(({ from, to }) => ({ from, to })) };

  const nodeFor = (name: string): Node | undefined =>
    drawn.find(({ steps }) => steps.some((step) => step.name === name))?.node;
  for (const { steps, budget, node: from } of drawn) {
    for (const [kind, outcome] of budget === undefined ? [] : outcomesOf(steps[0])) {
      const to = typeof outcome === "object" ? nodeFor(outcome.goto) : outcome === "complete" && end;
      if (to) flow.jumps.push({ from, to, kind });
    }
  }
  return flow;
}

function alwaysLeaves({ onSuccess, onFailure, condition, minConfidence }: StepNode): boolean {
  const mayGoOn =
    condition || minConfidence !== undefined || (typeof onFailure === "string" && onFailure !== "fail");
  return onSuccess !== undefined && !mayGoOn;
}

function focusOf({ steps, runs }: Source): StepNode[] {
  return steps
    .flatMap((node) => {
      const step = mostRelevant(stepsOf(runs, node));
      return step && needsAttention(step) ? [{ node, relevance: relevance(step) }] : [];
    })
    .sort((a, b) => a.relevance - b.relevance)
    .map(({ node }) => node);
}

function summaryOf(nodes: StepNode[], { runs }: Source): Node {
  const steps = nodes.flatMap((node) => mostRelevant(stepsOf(runs, node)) ?? []);
  const names = new Set([nodes[0]?.name, nodes.at(-1)?.name]);
  const lines: Line[] = [{ text: [...names].join(" … "), role: "detail" }];
  if (steps.length > 0) lines.push({ text: tally(steps.map(statusOf)), role: "progress" });
  const shown = mostRelevant(steps);
  const size = nodes.reduce((total, node) => total + sizeOf(node), 0);
  return nodeOf("more", count(size, "more step"), lines, {
    status: shown ? statusOf(shown) : runs?.otherwise,
  });
}

function stepOf(node: StepNode, source: Source, budget: number, kind: NodeKind = node.work.kind): Node {
  const { runs, declared = false } = source;
  const isUndo = kind === "compensation";
  const written = source.written(node);
  const steps = stepsOf(runs, node);
  const shown = mostRelevant(steps);
  const within = runs && runsWithin(runs, node, steps);
  const held = [...node.lists]
    .filter(([key]) => !isNotice({ list: key }))
    .map(([key, list]): Held => ({ key, list, runs: within?.(key) }));
  const lines = [
    ...describe(node, written, declared || isUndo),
    ...progressLines(node, steps, within?.(LISTS.pass).branches ?? []),
  ];
  return nodeOf(kind, isUndo ? "compensate" : node.name, lines, {
    status: shown ? statusOf(shown) : runs?.otherwise,
    step: runs ? shown?.id : isUndo ? undefined : node.name,
    ...contentsOf(node, written, held, budget - 1),
  });
}

function contentsOf(
  { work }: StepNode,
  written: Written,
  held: Held[],
  budget: number,
): Pick<Node, "inner" | "asides"> {
  const arms = held.filter(({ key }) => key.startsWith("."));
  const drawn = arms.length > MAX_ABREAST ? mostActive(arms) : arms;
  const others = held.filter(({ key }) => !key.startsWith("."));
  const shares = share([...drawn, ...others], ({ list }) => sizeOfList(list), budget);
  const flowIn = (one: Held, steps: Written[] | undefined): Flow =>
    flowOf(sourceOf(one.list, steps, one.runs), shares.get(one) ?? 0);

  const cases = new Map(work.kind === "switch" ? [...work.cases].map(([text, key]) => [key, text]) : []);
  const branches = drawn.map((arm) => {
    const [text, name] = [cases.get(arm.key), arm.key.slice(1)];
    const named = written.parallel ?? written.race;
    const steps = text === undefined ? (named?.[name] ?? written.default) : written.cases?.[text];
    const label = text === undefined ? name : `case ${text || '""'}`;
    return nodeOf("branch", label, [], { status: statusOfRuns(arm.runs), inner: flowIn(arm, steps) });
  });
  if (drawn.length < arms.length)
    branches.push(nodeOf("more", count(arms.length - drawn.length, "more branch", "more branches")));

  const contents: Pick<Node, "inner" | "asides"> = { asides: [] };
  if (branches.length > 0) contents.inner = sideBySide(branches);
  for (const one of others) {
    const { key, list, runs } = one;
    const [first] = list.nodes;
    if (key === LISTS.pass) contents.inner = repeating(flowIn(one, written.steps));
    else if (key === LISTS.fallback) {
      const { onFailure } = written;
      const steps = typeof onFailure === "object" && "fallback" in onFailure ? onFailure.fallback : undefined;
      const rest = { status: statusOfRuns(runs), inner: flowIn(one, steps) };
      contents.asides.push(nodeOf("fallback", "fallback", [], rest));
    } else if (first) contents.asides.push(stepOf(first, sourceOf(list, undefined, runs), 1, "compensation"));
  }
  return contents;
}

/** As many arms as fit, in their own order. */
function mostActive(arms: Held[]): Held[] {
  const activity = ({ runs }: Held): number =>
    ["completed", "running", "failed"].indexOf(statusOfRuns(runs) ?? "");
  const chosen = new Set(arms.toSorted((a, b) => activity(b) - activity(a)).slice(0, MAX_ABREAST));
  return arms.filter((arm) => chosen.has(arm));
}

function repeating(body: Flow): Flow {
  const [to, from] = [body.nodes[0], body.nodes.at(-1)];
  if (!from || !to || !isSingleFile(body)) return body;
  return { ...body, jumps: [...body.jumps, { from, to, kind: "repeat" }] };
}
