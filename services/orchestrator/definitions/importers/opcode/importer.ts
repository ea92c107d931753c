import { basename, dirname, extname } from "node:path";
import {
  describeThrown,
  isJsonObject,
  type JsonObject,
  stringifyJson,
  withoutUndefined,
} from "@waybill/protocol";
import { compileUserSchema } from "@waybill/runtime";
import type { StepDefinition } from "../../schema/step.ts";
import type { WorkflowDefinition } from "../../schema/workflow.ts";
import { outputOf, placeholder } from "../cel.ts";
import type { Home } from "../home.ts";
import type { ImportContext, Importer, Notes } from "../importer.ts";
import { goTimeout } from "./durations.ts";
import { type Planned, planOf } from "./plan.ts";
import { Definition, File, shaped } from "./schema.ts";
import type { Workflow } from "./scope.ts";
import { translateStep } from "./steps.ts";
import { workflowNameOf } from "./templates.ts";
import { wavesOf } from "./waves.ts";

export const opcode: Importer = {
  format: "opcode",
  recognises: (file) => "definition" in file && !("steps" in file),
  translate,
};

const ORIGINS = {
  inputs: "/input_schema",
  steps: "/definition/steps",
  onFailure: "/definition/on_error",
  timeout: "/definition/timeout",
  onTimeout: "/definition/on_timeout",
};
/** Between two waves that would take more `needs` than this, one step stands for the first. */
const MAX_LINKS = 64;

function translate(value: JsonObject, { notes, home }: ImportContext): WorkflowDefinition | undefined {
  const file = shaped(File, value, "", notes);
  const definition = file && shaped(Definition, file.definition, "/definition", notes);
  if (!file || !definition) return undefined;
  const name = workflowNameOf(file.name ?? nameFrom(home));
  if (name === "") notes.refuse("/name", "is required", "Add one, with letters or digits in it.");
  const plan = planOf(definition, notes);
  const waves = notes.errors.length === 0 ? wavesOf(plan, notes) : [];
  // With a step missing or out of order, every reading of it would be reported too.
  if (notes.errors.length > 0) return undefined;

  const inputs = inputsOf(file, definition, notes);
  const workflow: Workflow = {
    name,
    plan,
    notes,
    home,
    waves: new Map(waves.flatMap((wave, depth) => wave.map((planned) => [planned, depth]))),
    inputs: isJsonObject(inputs?.properties) ? inputs.properties : {},
  };
  const { onComplete, onError } = plan;
  // By the time of its hook the workflow has completed, which the hook's failure does not undo.
  if (onComplete && !onComplete.step.on_error) onComplete.onError.ignore = true;
  const last = waves.at(-1)?.at(-1)?.name ?? "";
  const timeout = notes.at(ORIGINS.timeout, undefined, () => goTimeout(definition.timeout));
  const { on_timeout: onTimeout = "fail" } = definition;
  const ours: WorkflowDefinition = {
    name,
    description: file.description,
    inputs,
    timeout,
    onTimeout: !timeout || onTimeout === "fail" ? undefined : onTimeout === "suspend" ? "pause" : onTimeout,
    steps: inWaves(onComplete ? [...waves, [onComplete]] : waves, workflow),
    outputs: onComplete && placeholder(outputOf(last)),
    onFailure: onError && translateStep(onError, workflow),
  };
  return notes.mark(withoutUndefined(ours), "", ORIGINS);
}

/** Most are called workflow.json, each in a folder of its own. */
function nameFrom({ file = "" }: Home): string {
  const stem = basename(file, extname(file));
  return stem.toLowerCase() === "workflow" ? basename(dirname(file)) : stem;
}

/** `input_schema`, with `definition.inputs` as defaults. */
function inputsOf({ input_schema }: File, { inputs = {} }: Definition, notes: Notes): JsonObject | undefined {
  let schema = input_schema;
  try {
    if (schema) compileUserSchema(schema);
  } catch (error) {
    const reason = describeThrown(error).replace("strict mode: ", "");
    notes.warn("/input_schema", `is not applied: ${reason}`, "Mend it to have the input checked.");
    schema = undefined;
  }
  const defaults = Object.entries(inputs).filter(([, value]) => !stringifyJson(value).includes("${{"));
  if (defaults.length === 0) return schema;
  const properties = new Map(Object.entries(isJsonObject(schema?.properties) ? schema.properties : {}));
  for (const [key, value] of defaults) {
    const own = properties.get(key);
    properties.set(key, { default: value, ...(isJsonObject(own) ? own : {}) });
  }
  return { type: "object", ...schema, properties: Object.fromEntries(properties) };
}

function inWaves(waves: Planned[][], workflow: Workflow): StepDefinition[] {
  const steps: StepDefinition[] = [];
  const add = (step: StepDefinition, needs: string[]): void => {
    const above = steps.at(-1)?.id;
    const implied = needs.length === Number(above !== undefined) && needs[0] === above;
    steps.push(implied ? step : withNeeds(step, needs));
  };
  let earlier: string[] = [];
  for (const wave of waves) {
    if (earlier.length > 1 && wave.length > 1 && earlier.length * wave.length > MAX_LINKS) {
      const id = workflow.plan.newName("wave");
      add({ id, set: null }, earlier);
      earlier = [id];
    }
    for (const planned of wave) {
      const [first, ...others] = translateStep(planned, workflow);
      if (first) add(first, earlier);
      steps.push(...others);
    }
    earlier = wave.map(({ name }) => name);
  }
  return steps;
}

/** Changes the step itself, which is what its origin is noted for, and puts `needs` where a reader looks for it. */
function withNeeds(step: StepDefinition, needs: string[]): StepDefinition {
  const { id: _, ...rest } = step;
  for (const key of Object.keys(rest)) Reflect.deleteProperty(step, key);
  return Object.assign(step, { needs }, rest);
}
