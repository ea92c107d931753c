import type { Work } from "../../engine/graph.ts";
import type { StepStatus } from "../../engine/state.ts";
import { plain, wrap } from "../text.ts";

/** What every format draws. Its text is safe to show, but is not escaped for any format. */
export interface Diagram {
  title: string;
  subtitle: string | undefined;
  flow: Flow;
}

/** One list of steps. An edge joins two nodes of one flow, so each flow can be laid out alone. */
export interface Flow {
  /** Each comes after those that it waits for. */
  nodes: Node[];
  edges: Edge[];
  /** Only in a flow that is a single file of nodes. */
  jumps: Jump[];
}

export interface Edge {
  from: Node;
  to: Node;
  /** It decides the order but is never taken, because `from` always jumps. */
  hidden?: boolean;
}

export type JumpKind = "success" | "failure" | "uncertain" | "repeat";

export interface Jump {
  from: Node;
  to: Node;
  kind: JumpKind;
}

export type NodeKind =
  | Work["kind"]
  | "start"
  | "end"
  /** A case of a switch, or an arm of a `parallel` or a `race`. */
  | "branch"
  | "fallback"
  | "compensation"
  | "handler"
  /** Stands for steps that are not drawn. */
  | "more";

export interface Node {
  kind: NodeKind;
  name: string;
  lines: Line[];
  /** The name and the lines before they were cut to fit. */
  tooltip: string;
  status?: StepStatus;
  /** The step's id in the execution, or in the file. */
  step?: string;
  /** Present if it is a group. */
  inner?: Flow;
  /** What runs only if something goes wrong. */
  asides: Node[];
}

export interface Line {
  text: string;
  role: "detail" | "condition" | "note" | "progress" | "error";
  /** The jump that it describes. */
  jump?: JumpKind;
}

const WIDTH = 40;

export function nodeOf(kind: NodeKind, name: string, lines: Line[] = [], rest: Partial<Node> = {}): Node {
  const whole = lines.map((line) => ({ ...line, text: plain(line.text) }));
  const title = plain(name);
  return {
    kind,
    name: wrap(title, WIDTH, 1).join(""),
    lines: whole.flatMap((line) => wrap(line.text, WIDTH, 2).map((text) => ({ ...line, text }))),
    tooltip: [rest.status ? `${title}: ${rest.status}` : title, ...whole.map(({ text }) => text)].join("\n"),
    asides: [],
    ...rest,
  };
}

export function sideBySide(nodes: Node[]): Flow {
  return { nodes, edges: [], jumps: [] };
}

/** The nodes that wait for nothing, and those that nothing waits for. */
export function endsOf({ nodes, edges }: Flow): { first: Node[]; last: Node[] } {
  const [sources, targets] = [new Set(edges.map(({ from }) => from)), new Set(edges.map(({ to }) => to))];
  return {
    first: nodes.filter((node) => !targets.has(node)),
    last: nodes.filter((node) => !sources.has(node)),
  };
}

export function isSingleFile({ nodes, edges }: Flow): boolean {
  const links = edges.filter(({ from, to }) => nodes.indexOf(to) === nodes.indexOf(from) + 1);
  return links.length === nodes.length - 1;
}

export function isTerminal({ kind }: Node): boolean {
  return kind === "start" || kind === "end";
}
