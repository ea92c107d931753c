import { excerpt, type FieldError, pointer } from "@waybill/protocol";
import type { StepNode } from "../../engine/graph.ts";
import type { PlacedList } from "../compile/lists.ts";

export function findCycle({ list, path }: PlacedList): FieldError[] {
  const unmet = new Map(list.nodes.map((node) => [node, node.needs.length]));
  const ready = list.nodes.filter(({ needs }) => needs.length === 0);
  for (const node of ready) {
    unmet.delete(node);
    for (const dependent of node.dependents) {
      const left = (unmet.get(dependent) ?? 0) - 1;
      if (left >= 0) unmet.set(dependent, left);
      if (left === 0) ready.push(dependent);
    }
  }

  // Every step that is left needs another that is left, so following those must come round.
  const trail = new Set<StepNode>();
  let node = unmet.keys().next().value;
  while (node && !trail.has(node)) {
    trail.add(node);
    node = node.needs.find((need) => unmet.has(need));
  }
  if (!node) return [];
  const cycle = [...trail].slice([...trail].indexOf(node));
  return [
    {
      path: path + pointer(node.position, "needs"),
      message: `forms a cycle: ${excerpt([...cycle, node].map(({ name }) => name).join(" needs "))}`,
      hint: "Remove one of these needs. A step with no needs waits for the one above it.",
    },
  ];
}
