import { excerpt, type FieldError, pointer, suggest } from "@waybill/protocol";
import { matchesPattern } from "@waybill/runtime";
import type { Graph, StepNode } from "../engine/graph.ts";
import type { Compiled, Use } from "./compile.ts";

export interface Findings {
  errors: FieldError[];
  /** Legal, but unlikely to be what was meant. */
  warnings: FieldError[];
}

const STEP_FIELDS = ["status", "output", "error"];
const EXECUTION_FIELDS = ["id", "correlationId", "tenant"];

/** What is wrong with a workflow as a whole. These are asked of a new definition, never of a stored one. */
export function checkWorkflow({ graph, uses }: Compiled, allowEnv: string[]): Findings {
  const findings: Findings = { errors: findCycle(graph), warnings: [] };
  const ordered = findings.errors.length === 0;
  for (const use of uses) {
    const [variable, key] = use.reference;
    const refuse = (message: string, hint: string): number =>
      findings.errors.push({ path: use.path, message, hint });
    if (key === undefined) continue;
    if (variable === "steps") checkStepUse(graph, use, ordered, findings);
    else if (variable === "execution" && !EXECUTION_FIELDS.includes(key)) {
      refuse(`reads execution.${key}, which does not exist`, suggest(key, EXECUTION_FIELDS));
    } else if (variable === "env" && !allowEnv.some((pattern) => matchesPattern(pattern, key))) {
      refuse(
        `reads env.${key}, which is not allowed`,
        `Add ${key} to the allowEnv setting (--allow-env ${key}).`,
      );
    }
  }
  return findings;
}

function checkStepUse(
  { steps }: Graph,
  { reference, path, reader }: Use,
  ordered: boolean,
  findings: Findings,
): void {
  const [, id = "", field] = reference;
  const target = steps.get(id);
  const self = steps.get(reader ?? "");
  if (!target) {
    findings.errors.push({
      path,
      message: `reads steps.${id}, which is not a step`,
      hint: suggest(id, [...steps.keys()]),
    });
  } else if (field !== undefined && !STEP_FIELDS.includes(field)) {
    findings.errors.push({
      path,
      message: `reads steps.${id}.${field}, which does not exist`,
      hint: suggest(field, STEP_FIELDS),
    });
  } else if (!self || !ordered || (target !== self && waitsFor(self, target))) {
    return;
  } else if (target === self || waitsFor(target, self)) {
    const hint =
      target === self
        ? "A step cannot read itself."
        : `Move "${id}" above "${self.id}", or change their needs.`;
    findings.errors.push({ path, message: `reads steps.${id}, which cannot have run by then`, hint });
  } else if (field !== "status") {
    const hint = `Add "${id}" to the needs of "${self.id}".`;
    findings.warnings.push({ path, message: `reads steps.${id}, which may not have ended by then`, hint });
  }
}

function waitsFor(step: StepNode, other: StepNode): boolean {
  // The usual case, and the one that keeps a long chain from being walked for each of its steps.
  if (step.followsAll && other.position < step.position) return true;
  const seen = new Set(step.needs);
  for (const need of seen) {
    if (need === other) return true;
    for (const next of need.needs) seen.add(next);
  }
  return false;
}

function findCycle({ steps }: Graph): FieldError[] {
  const unmet = new Map([...steps.values()].map((node) => [node, node.needs.length]));
  const ready = [...unmet.keys()].filter(({ needs }) => needs.length === 0);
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
      path: pointer("steps", node.position, "needs"),
      message: `forms a cycle: ${excerpt([...cycle, node].map(({ id }) => id).join(" needs "))}`,
      hint: "Remove one of these needs. A step with no needs waits for the one above it.",
    },
  ];
}
