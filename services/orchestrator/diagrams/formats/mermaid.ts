import { JUMP_LABELS } from "../model/describe.ts";
import {
  type Diagram,
  endsOf,
  type Flow,
  type Node,
  type NodeKind,
  nodeOf,
  sideBySide,
} from "../model/model.ts";
import { STATUS_COLOURS, TEXT } from "./palette.ts";

const SHAPES: Partial<Record<NodeKind, [open: string, close: string]>> = {
  start: ["([", "])"],
  end: ["([", "])"],
  workflow: ["[[", "]]"],
  task: ["[/", "/]"],
  signal: [">", "]"],
  sleep: ["(", ")"],
  switch: ["{{", "}}"],
};

const ASIDE_LABELS: Partial<Record<NodeKind, string>> = {
  fallback: "on failure",
  handler: "if it fails",
  compensation: "to undo",
};

/** Ids are made up, since a step's name may be a keyword, or be used again in another list. */
type Ids = Map<Node, string>;

export function toMermaid({ title, flow }: Diagram): string {
  const ids: Ids = new Map();
  const body = flowLines(flow, ids);
  const classes = Object.entries(STATUS_COLOURS).flatMap(([status, { fill, stroke }]) => {
    const members = [...ids].filter(([node]) => node.status === status && !isFrame(node));
    if (members.length === 0) return [];
    return [
      `classDef ${status} fill:${fill},stroke:${stroke},color:${TEXT}`,
      `class ${members.map(([, id]) => id).join(",")} ${status}`,
    ];
  });
  const frames = [...ids].filter(([node]) => node.inner).map(([node]) => outlineOf(node, ids));
  if (frames.length > 0) classes.push("classDef group fill:none,stroke:#94a3b8", `class ${frames} group`);
  return ["flowchart TD", ...indented([`%% ${escaped(title)}`, ...body, ...classes]), ""].join("\n");
}

/** A group that is no step has only a frame. One that is a step also has a node in it, which its lists hang from. */
function isFrame({ kind }: Node): boolean {
  return kind === "fallback" || kind === "handler";
}

function idOf(node: Node, ids: Ids): string {
  const id = ids.get(node) ?? `n${ids.size}`;
  ids.set(node, id);
  return id;
}

/** Edges stop at a subgraph, since Mermaid lays one out as a unit only if no edge leaves it. */
function outlineOf(node: Node, ids: Ids): string {
  return node.inner ? `${idOf(node, ids)}_group` : idOf(node, ids);
}

function flowLines({ nodes, edges, jumps }: Flow, ids: Ids): string[] {
  return [
    ...nodes.flatMap((node) => nodeLines(node, ids)),
    ...edges.map(
      ({ from, to, hidden }) => `${outlineOf(from, ids)} ${hidden ? "~~~" : "-->"} ${outlineOf(to, ids)}`,
    ),
    ...jumps.map(({ from, to, kind }) => {
      const end = from === to ? idOf : outlineOf;
      return `${end(from, ids)} -.->|"${JUMP_LABELS[kind]}"| ${end(to, ids)}`;
    }),
  ];
}

function nodeLines(node: Node, ids: Ids): string[] {
  const [open, close] = SHAPES[node.kind] ?? (node.inner ? ["{{", "}}"] : ["[", "]"]);
  const name = node.status ? `${node.name} (${node.status})` : node.name;
  const label = [name, ...node.lines.map(({ text }) => text)].map(escaped).join("<br/>");
  const own = `${idOf(node, ids)}${open}"${label}"${close}`;
  const lines = node.inner
    ? [
        `subgraph ${outlineOf(node, ids)}["${isFrame(node) ? label : " "}"]`,
        ...indented([
          "direction TB",
          ...(isFrame(node) ? flowLines(node.inner, ids) : [own, ...heldLines(node, node.inner, ids)]),
        ]),
        "end",
      ]
    : [own];
  for (const aside of node.asides) {
    const link = `${outlineOf(node, ids)} -.->|"${ASIDE_LABELS[aside.kind]}"| ${outlineOf(aside, ids)}`;
    lines.push(...nodeLines(aside, ids), link);
  }
  return lines;
}

/** A branch is the label of the edges that lead into it. */
function heldLines(holder: Node, inner: Flow, ids: Ids): string[] {
  const hang = (flow: Flow, label: string): string[] => {
    // An empty case needs something for its edge to lead to.
    const drawn = flow.nodes.length > 0 ? flow : sideBySide([nodeOf("more", "no steps")]);
    return [
      ...flowLines(drawn, ids),
      ...endsOf(drawn).first.map((first) => `${idOf(holder, ids)} -->${label} ${outlineOf(first, ids)}`),
    ];
  };
  if (inner.nodes[0]?.kind !== "branch") return hang(inner, "");
  return inner.nodes.flatMap((branch) =>
    branch.inner ? hang(branch.inner, `|"${escaped(branch.name)}"|`) : hang(sideBySide([branch]), ""),
  );
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/**
 * Even in quotes, Mermaid reads HTML, Markdown, maths, icons, directives and `direction TB`. So whatever
 * could begin one of these becomes an entity code, and plain words stay legible.
 */
function escaped(text: string): string {
  const special =
    /["#$%&*;<>@[\\\]`|~\u200b]|:(?! )|(?<![^\W_])_|_(?![^\W_])|(?<=direction) |(?<=www)\.|^[-+=]|(?<=^\d+)[.)]/gi;
  // These three are found even after the codes are decoded, so a zero-width space breaks them up.
  const persistent = /\$(?=\$)|\\(?=n)|:(?=fa-)/g;
  return text.replace(persistent, "$&\u200b").replace(special, (character) => `#${character.charCodeAt(0)};`);
}
