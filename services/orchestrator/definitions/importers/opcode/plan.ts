import { isJsonObject, type Json, type JsonObject, pointer } from "@waybill/protocol";
import type { Notes } from "../importer.ts";
import { CONFIGS, type Config, type Definition, OnError, Step, shaped } from "./schema.ts";

export type Work =
  | { type: "action" }
  | { [Kind in keyof typeof CONFIGS]: { type: Kind; config: Config<Kind> } }[keyof typeof CONFIGS];

/** A step of the file, with its shape checked. */
export interface Planned {
  step: Step;
  work: Work;
  /** Its id in the translation: its own, unless ours cannot hold that or could not tell it from another. */
  name: string;
  /** With those of the steps around it, as in `each.iter_N.check`. */
  fullId: string;
  path: string;
  parent: Planned | undefined;
  /** By what stands between its id and theirs: a branch's value, `default`, `branch_0` or `iter_N`. */
  lists: Map<string, Planned[]>;
  /** The list that it is in. */
  siblings: Planned[];
  /** Counts every step in the order of the file. */
  order: number;
  onError: { ignore: boolean; fallback?: string };
}

/** The steps of a file, as a tree. */
export interface Plan {
  main: Planned[];
  onComplete: Planned | undefined;
  onError: Planned | undefined;
  byFullId: Map<string, Planned>;
  /** A name that no step has, for one that only the translation needs. */
  newName(wanted: string): string;
}

export const PASS = "iter_N";
/** The key of a condition's `default`, which no branch's value can be mistaken for. */
export const OTHERWISE = "\0default";

const MAX_NAME = 56;
/** `steps` by a computed id, as an argument, as a receiver, or alone in a placeholder. */
const ALL_STEPS = /\bsteps(\[\s*[^\s'"]|\s*[,)|}]|\.\w+\()|^steps$/;

export function planOf(definition: Definition, notes: Notes): Plan {
  const all: Planned[] = [];

  function planList(values: Json[] | null, path: string, parent?: Planned, key = ""): Planned[] {
    const siblings: Planned[] = [];
    const ids = new Set<string>();
    for (const [index, value] of (values ?? []).entries()) {
      const planned = planStep(value, path + pointer(index), siblings, parent, key);
      if (planned && ids.has(planned.step.id))
        notes.refuse(
          `${planned.path}/id`,
          `"${planned.step.id}" is the id of an earlier step`,
          "Rename one of them.",
        );
      if (planned) ids.add(planned.step.id);
    }
    return siblings;
  }

  function planStep(
    value: Json,
    path: string,
    siblings: Planned[],
    parent?: Planned,
    key = "",
  ): Planned | undefined {
    const step = shaped(Step, value, path, notes);
    const work = step && workOf(step, path, notes);
    if (!step || !work) return undefined;
    const fullId = parent ? `${parent.fullId}.${key === OTHERWISE ? "default" : key}.${step.id}` : step.id;
    const planned: Planned = {
      step,
      work,
      name: "",
      fullId,
      path,
      parent,
      siblings,
      order: all.length,
      lists: new Map(),
      onError: policyOf(step, path, notes),
    };
    all.push(planned);
    siblings.push(planned);
    for (const [name, steps, at] of listsOf(work))
      planned.lists.set(name, planList(steps, `${path}/config${at}`, planned, name));
    return planned;
  }

  const main = planList(definition.steps, "/definition/steps");
  const [onComplete, onError] = (["on_complete", "on_error"] as const).map((hook) => {
    const step = definition[hook];
    return step && planStep({ ...step, id: step.id || hook }, `/definition/${hook}`, []);
  });
  const byFullId = new Map(all.toReversed().map((planned) => [planned.fullId, planned]));
  return { main, onComplete, onError, byFullId, newName: nameSteps(all, definition) };
}

export function topOf(planned: Planned): Planned {
  return planned.parent ? topOf(planned.parent) : planned;
}

/** The step, and then those around it. */
export function lineOf(planned: Planned | undefined): Planned[] {
  return planned ? [planned, ...lineOf(planned.parent)] : [];
}

function workOf({ type = "action", config = {} }: Step, path: string, notes: Notes): Work | undefined {
  if (type === "action") return { type };
  const checked = shaped(CONFIGS[type], config, `${path}/config`, notes);
  return checked && ({ type, config: checked } as Work);
}

function policyOf({ on_error = {} }: Step, path: string, notes: Notes): Planned["onError"] {
  const { strategy, fallback_step } = shaped(OnError, on_error, `${path}/on_error`, notes) ?? {};
  if (strategy !== "fallback_step") return { ignore: strategy === "ignore" };
  if (fallback_step === undefined)
    notes.refuse(`${path}/on_error/fallback_step`, "is required", "Name a top-level step.");
  return { ignore: true, fallback: fallback_step };
}

function listsOf(work: Work): [key: string, steps: Json[] | null, path: string][] {
  switch (work.type) {
    case "loop":
      return [[PASS, work.config.body, "/body"]];
    case "parallel":
      return work.config.branches.map((steps, index) => [`branch_${index}`, steps, `/branches/${index}`]);
    case "condition": {
      const { branches = {}, default: otherwise = [] } = work.config;
      const lists: ReturnType<typeof listsOf> = Object.entries(branches).map(([value, steps]) => [
        value,
        steps,
        pointer("branches", value),
      ]);
      return otherwise.length > 0 ? [...lists, [OTHERWISE, otherwise, "/default"]] : lists;
    }
    default:
      return [];
  }
}

/**
 * Sets each step's `name`. Our expressions name a nested step by its id alone, so steps that share an id
 * are told apart if any text might read one of them. Returns the means to make more names.
 */
function nameSteps(all: Planned[], definition: Definition): Plan["newName"] {
  const readings = textsIn(definition as JsonObject).filter((text) => text.includes("steps"));
  const read = new Set(readings.flatMap((text) => text.split(/[^\w-]+/)));
  const readsAll = readings.some((text) => ALL_STEPS.test(text));
  const taken = new Set(all.map(({ step }) => step.id));
  const counts = new Map<string, number>();
  const newName = (wanted: string): string => {
    const stem = wanted
      .replace(/[^\w-]/g, "_")
      .replace(/^(?![A-Za-z_])/, "_")
      .slice(0, MAX_NAME);
    let candidate = stem;
    while (taken.has(candidate)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      candidate = `${stem}_${counts.get(stem)}`;
    }
    taken.add(candidate);
    return candidate;
  };

  const used = new Set<string>();
  for (const planned of all.toSorted((a, b) => Number(Boolean(a.parent)) - Number(Boolean(b.parent)))) {
    const { id } = planned.step;
    const clashes = used.has(id) && (readsAll || read.has(id) || !planned.parent);
    planned.name = clashes || !/^[A-Za-z_][\w-]{0,63}$/.test(id) ? newName(id) : id;
    used.add(id);
  }
  return newName;
}

function textsIn(value: Json): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isJsonObject(value) ? Object.values(value).flatMap(textsIn) : [];
}
