import { RESULT } from "../cel.ts";
import type { Home } from "../home.ts";
import { Notes } from "../importer.ts";
import { requirementsOf } from "./fields.ts";
import { keyOf } from "./names.ts";
import type { Process, Step } from "./schema.ts";

/** A condition names no file, and the execution decides which variables it sees. */
const NOWHERE: Home = { sharedWithExecutor: false, allowsEnv: () => true, find: () => undefined };

/** Each `required_if` of a top-level step, as CEL in which `result` is the step's outputs. */
export function requiredIfOf(process: Process, { id, outputs = [] }: Step): [name: string, cel: string][] {
  const { steps = [] } = process;
  const position = steps.findIndex((step) => step.id === id);
  const earlier = new Map(steps.slice(0, position).map((step) => [step.id, keyOf(step, process)]));
  const scope = { process, notes: new Notes(), home: NOWHERE, earlier };
  return requirementsOf(outputs, "", scope, RESULT).map(([name, { text }]) => [name, text]);
}
