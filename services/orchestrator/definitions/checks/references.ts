import { suggest } from "@waybill/protocol";
import { matchesPattern } from "@waybill/runtime";
import type { StepList, StepNode } from "../../engine/graph.ts";
import { LOCALS, type Site, type Use } from "../compile/sheet.ts";

const STEP_FIELDS = ["status", "output", "error"];
const EXECUTION_FIELDS = ["id", "correlationId", "tenant", "createdAt", "metadata"];
const HOMES: Record<string, string> = {
  item: "the steps of a forEach",
  index: "a loop",
  error: "a fallback or the workflow's onFailure",
  task: "a task's notify",
  answer: "a task's requiredIf",
  result: "a step's output",
  attempt: "a step's output",
};

export interface Doubt {
  message: string;
  hint: string;
  /** Legal, since the step may have run. */
  possible?: true;
}

/** What is wrong with reading this variable at this place. In an `unordered` list, any step may precede any other. */
export function checkUse(
  { reference, site }: Use,
  allowEnv: string[],
  unordered: Set<StepList>,
): Doubt | undefined {
  const [variable, key, field] = reference;
  if (site && LOCALS.includes(variable) && !site.locals.includes(variable)) {
    return {
      message: `reads ${variable}, which does not exist here`,
      hint: `It exists only in ${HOMES[variable]}.`,
    };
  }
  if (key === undefined) return undefined;
  if (variable === "execution" && !EXECUTION_FIELDS.includes(key)) {
    return { message: `reads execution.${key}, which does not exist`, hint: suggest(key, EXECUTION_FIELDS) };
  }
  if (variable === "env" && !allowEnv.some((pattern) => matchesPattern(pattern, key))) {
    return {
      message: `reads env.${key}, which is not allowed`,
      hint: `Add ${key} to the allowEnv setting (--allow-env ${key}).`,
    };
  }
  return variable === "steps" && site ? checkStep(key, field, site, unordered) : undefined;
}

function checkStep(
  name: string,
  field: string | undefined,
  from: Site,
  unordered: Set<StepList>,
): Doubt | undefined {
  const sites: Site[] = [];
  for (let site: Site | undefined = from; site; site = site.outer) sites.push(site);
  const site = sites.find(({ list }) => memberFor(list, name));
  const target = site && memberFor(site.list, name);
  if (!site || !target) {
    const visible = sites.flatMap(({ list }) => [...list.byName.keys(), ...list.holders.keys()]);
    return {
      message: `reads steps.${name}, which is not a step`,
      hint: suggest(name, [...new Set(visible)]),
    };
  }
  if (field !== undefined && !STEP_FIELDS.includes(field)) {
    return {
      message: `reads steps.${name}.${field}, which does not exist`,
      hint: suggest(field, STEP_FIELDS),
    };
  }

  const self = site.list.nodes[site.position ?? -1];
  if (!self || unordered.has(site.list)) return undefined;
  const never = `reads steps.${name}, which cannot have run by then`;
  const maybe = (hint: string): Doubt | undefined =>
    field === "status"
      ? undefined
      : { message: `reads steps.${name}, which may not have ended by then`, hint, possible: true };
  // Of several steps that hold one of this name, any will do.
  const holders = site.list.byName.has(name) ? [target] : site.list.nodes.filter((node) => holds(node, name));
  if (holders.some((holder) => holder !== self && waitsFor(self, holder))) return undefined;
  if (holders.includes(self)) {
    if (site.when === "after") return undefined;
    if (name === self.name)
      return { message: never, hint: "A step cannot read itself, or one that it is inside." };
    return site.when === "inside"
      ? maybe("It is in another branch.")
      : { message: never, hint: `It is inside "${self.name}".` };
  }
  if (waitsFor(target, self))
    return { message: never, hint: `Move "${target.name}" above "${self.name}", or change their needs.` };
  return maybe(`Add "${target.name}" to the needs of "${self.name}".`);
}

function memberFor({ byName, holders }: StepList, name: string): StepNode | undefined {
  return byName.get(name) ?? holders.get(name);
}

function holds({ lists }: StepNode, name: string): boolean {
  return [...lists.values()].some((list) => memberFor(list, name));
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
