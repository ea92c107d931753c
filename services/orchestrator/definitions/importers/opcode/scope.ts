import { isJsonObject, type JsonObject, suggest } from "@waybill/protocol";
import {
  binary,
  type Cel,
  type Key,
  list,
  literal,
  loose,
  map,
  method,
  NULL,
  outputOf,
  path,
  pathOr,
  ternary,
  variable,
} from "../cel.ts";
import type { Home } from "../home.ts";
import { type Notes, Untranslatable } from "../importer.ts";
import { lineOf, PASS, type Plan, type Planned, topOf } from "./plan.ts";

/** What is known of the file as a whole. */
export interface Workflow {
  name: string;
  plan: Plan;
  /** Of each top-level step. A hook has none. */
  waves: Map<Planned, number>;
  /** The schemas of the inputs, if they are enforced. */
  inputs: JsonObject;
  notes: Notes;
  home: Home;
}

/** Where an expression stands. */
export interface Scope extends Workflow {
  at: Planned;
  /** Set for the condition of the loop `at`, which sees that loop's pass. */
  looping?: boolean;
}

/** Something that exists, and the keys below it, which may not. */
export interface Access {
  base: Cel;
  keys: Key[];
  /** The step whose output it reads. */
  step?: Planned;
  isText?: boolean;
}

/** A placeholder says `steps.a.output.x` where CEL and expr-lang say `steps.a.x`. */
export type Dialect = "placeholder" | "expression";

export const ROOTS = ["inputs", "steps", "workflow", "context"];

/** What `workflow.context` keeps in the execution's context. */
export const CONTEXT_DATA = "accumulated_data";
export const RUN_ID = path(variable("execution"), "id");

/** Where one of OPCODE's paths leads among our variables. */
export function access(root: string, keys: Key[], dialect: Dialect, scope: Scope): Access {
  const [first, ...rest] = keys;
  switch (root) {
    case "inputs": {
      const schema = rest.length === 0 && scope.inputs[String(first)];
      return { base: variable("inputs"), keys, isText: isJsonObject(schema) && schema.type === "string" };
    }
    case "steps":
      return stepAccess(keys, dialect, scope);
    case "context":
      return contextAccess(keys);
    case "workflow": {
      const name = literal(scope.name);
      return {
        ...among(root, { run_id: RUN_ID, name, template_name: name }, keys),
        isText: keys.length === 1,
      };
    }
    case "loop":
    case "iter": {
      const loops = lineOf(scope.at)
        .slice(scope.looping ? 0 : 1)
        .flatMap(({ work }) => (work.type === "loop" ? (work.config.mode ?? "for_each") : []));
      if (loops.length === 0)
        throw new Untranslatable(
          `reads ${root}, which does not exist here`,
          "It exists only in a loop's body.",
        );
      const item = loops.includes("for_each") ? variable("item") : NULL;
      return among(root, { item, index: variable("index") }, keys);
    }
    default: {
      const known = dialect === "placeholder" ? [...ROOTS, "loop", "secrets"] : [...ROOTS, "iter"];
      throw new Untranslatable(`reads ${root}, which does not exist`, suggest(root, known));
    }
  }
}

function among(root: string, members: Record<string, Cel>, [first, ...keys]: Key[]): Access {
  if (first === undefined) return { base: map(Object.entries(members)), keys };
  const base = Object.hasOwn(members, first) && members[first];
  if (base) return { base, keys };
  const hint = suggest(String(first), Object.keys(members));
  throw new Untranslatable(`reads ${root}.${first}, which does not exist`, hint);
}

function contextAccess(keys: Key[]): Access {
  const [first, ...rest] = keys;
  const context = variable("context");
  if (first === undefined || first === CONTEXT_DATA)
    return { base: pathOr(context, [CONTEXT_DATA], map([])), keys: rest };
  if (first === "intent" || first === "agent_id")
    return { base: pathOr(context, [CONTEXT_DATA, first], literal("")), keys: rest };
  return { base: context, keys: [CONTEXT_DATA, ...keys] };
}

/** Deeper ids than this cannot fit in a document. */
const MAX_ID_PARTS = 64;

function stepAccess(keys: Key[], dialect: Dialect, scope: Scope): Access {
  if (keys.length === 0) return { base: allOutputs(scope), keys };
  // A placeholder's dots may be those of a nested id, so the longest id wins.
  for (
    let length = dialect === "placeholder" ? Math.min(keys.length, MAX_ID_PARTS) : 1;
    length > 0;
    length--
  ) {
    const id = keys.slice(0, length).join(".");
    const step = stepNamed(id, scope);
    if (!step) continue;
    requireEarlier(step, scope);
    const rest = keys.slice(length);
    // OPCODE's documents write `.output` in CEL too, which can mean nothing else unless it is a key of the output.
    if (rest[0] === "output" && (dialect === "placeholder" || !mayHaveOutputKey(step))) rest.shift();
    const [pass, another] = [...id.matchAll(/\.iter_(\d+)(?=\.)/g)].map(([, index]) => Number(index));
    if (pass === undefined) return { base: outputOf(step.name), keys: rest, step };
    const loop = step.parent;
    if (another === undefined && loop?.lists.get(PASS)?.at(-1) === step && !lineOf(scope.at).includes(loop))
      return { base: outputOf(loop.name), keys: ["results", pass, ...rest], step: loop };
    const hint = `Write steps['${step.step.id}'] for its latest pass, or read the loop's results.`;
    throw new Untranslatable(`reads steps['${id}'], one pass of a step that is not kept by pass`, hint);
  }
  const id = String(keys[0]);
  throw new Untranslatable(
    `reads steps.${id}, which is not a step`,
    suggest(id, [...scope.plan.byFullId.keys()]),
  );
}

/** OPCODE's `steps`: by full id, the outputs of those that came before. The passes of a loop are left out. */
function allOutputs({ plan, waves, at }: Scope): Cel {
  const all = [...plan.byFullId.values()].sort((a, b) => a.order - b.order);
  const waveOf = (step: Planned): number => waves.get(topOf(step)) ?? Infinity;
  const isBefore = (step: Planned): boolean =>
    waveOf(step) < waveOf(at) ||
    (step.parent !== undefined &&
      lineOf(at).some(({ siblings, order }) => siblings === step.siblings && step.order < order));
  const steps = all.filter((step) => isBefore(step) && !step.fullId.includes(`.${PASS}.`));
  const absent = steps.map((step) =>
    ternary(binary(outputOf(step.name), "==", NULL), literal(step.fullId), NULL),
  );
  const outputs = map(steps.map((step) => [step.fullId, outputOf(step.name)]));
  return loose(method(outputs, "without", list(absent)));
}

/** By its full id, or else by its own: the nearest one first. */
function stepNamed(id: string, { plan, at }: Scope): Planned | undefined {
  const exact = plan.byFullId.get(id) ?? plan.byFullId.get(id.replace(/\.iter_\d+(?=\.)/g, `.${PASS}`));
  if (exact || id.includes(".")) return exact;
  const near = [...at.lists.values(), ...lineOf(at).map(({ siblings }) => siblings)].flat();
  return [...near, ...plan.byFullId.values()].find(({ step }) => step.id === id);
}

function requireEarlier(target: Planned, { waves, at }: Scope): void {
  const [theirs, ours] = [topOf(target), topOf(at)];
  if (theirs === ours || (waves.get(theirs) ?? Infinity) < (waves.get(ours) ?? Infinity)) return;
  throw new Untranslatable(
    `reads steps.${target.step.id}, which has not run by then`,
    `Add "${theirs.step.id}" to the depends_on of "${ours.step.id}".`,
  );
}

function mayHaveOutputKey({ work, step }: Planned): boolean {
  if (work.type === "action") return !/^(http|shell|fs|crypto|assert|expr)\./.test(step.action ?? "");
  return work.type === "condition" || (work.type === "parallel" && work.config.mode === "race");
}
