import { pointer, withoutUndefined } from "@waybill/protocol";
import type { StepDefinition } from "../../../schema/step.ts";
import { map, outputOf } from "../../cel.ts";
import { conditionOf } from "../conditions/translate.ts";
import { valuesOf } from "../fields.ts";
import { keyOf, partName } from "../names.ts";
import type { Scope } from "../references.ts";
import type { Step, StepType } from "../schema.ts";
import { allOf, durationOf, hasCompleted, verbatim } from "../values.ts";
import type { Part, Site } from "./common.ts";
import { loop } from "./loop.ts";
import { notification } from "./notification.ts";
import { approval, form, judgment, wait } from "./pauses.ts";
import { webhook } from "./webhook.ts";
import { automated, llm, subprocess } from "./work.ts";

const TYPES: Record<StepType, (site: Site) => Part[]> = {
  form,
  approval,
  judgment,
  notification,
  wait,
  subprocess,
  automated,
  webhook,
  llm,
  loop: (site) => loop(site, translateList),
};

/** The steps, and the scope of whatever comes after them. */
export function translateList(
  steps: Step[],
  at: string,
  outer: Scope,
): { steps: StepDefinition[]; scope: Scope } {
  const earlier = new Map(outer.earlier);
  const scope = { ...outer, earlier };
  const seen = new Set<string>();
  const translated = steps.flatMap((step, index) => {
    const place = at + pointer(index);
    if (seen.has(step.id)) {
      scope.notes.refuse(`${place}/id`, `"${step.id}" is the id of an earlier step`, "Rename one of them.");
      return [];
    }
    seen.add(step.id);
    const key = keyOf(step, scope.process);
    const parts = translateStep(step, key, place, scope);
    earlier.set(step.id, key);
    return [...parts, ...exitOf(step, key, place, scope)];
  });
  return { steps: translated, scope };
}

function translateStep(step: Step, key: string, at: string, scope: Scope): StepDefinition[] {
  const { notes } = scope;
  const { inputs: declared = [] } = step;
  const condition =
    step.condition === undefined || step.condition === ""
      ? []
      : [conditionOf(step.condition, `${at}/condition`, scope)];
  const first: Part | undefined =
    declared.length === 0
      ? undefined
      : { id: partName(key, "Inputs"), set: valuesOf(declared, `${at}/inputs`, scope, false) };
  const inputs = first ? outputOf(first.id) : map([]);
  const timeout = durationOf(step.timeout, `${at}/timeout`, notes);
  const rest = TYPES[step.type]({ step, at, key, scope, declared, inputs, timeout });

  const gate = first && condition.length > 0 ? [hasCompleted(first.id)] : condition;
  return [...(first ? [first] : []), ...rest].map((part) => {
    const { id, when, ...work } = part;
    const tests = [...(part === first ? condition : gate), ...(when ? [when] : [])];
    const description = id === key ? step.name : undefined;
    const made = withoutUndefined({
      id,
      description,
      if: tests.length > 0 ? allOf(tests).text : undefined,
      ...work,
    });
    return notes.mark(made, at, { if: "/condition", workflow: "/process" });
  });
}

function exitOf(
  { exit_when: written, exit_outputs: outputs }: Step,
  key: string,
  at: string,
  scope: Scope,
): StepDefinition[] {
  if ((written === undefined) !== (outputs === undefined))
    scope.notes.refuse(at, "has only one of exit_when and exit_outputs", "Give both, or neither.");
  if (written === undefined) return [];
  const holds = conditionOf(written, `${at}/exit_when`, { ...scope, outputs: outputOf(key) });
  const exit: StepDefinition = {
    id: partName(key, "Exit"),
    if: allOf([hasCompleted(key), holds]).text,
    set: verbatim(outputs ?? {}),
    onSuccess: "complete",
  };
  return [scope.notes.mark(exit, at, { if: "/exit_when" })];
}
