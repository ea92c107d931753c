import { isJsonObject } from "@waybill/protocol";
import { registeredValue } from "../../../source.ts";
import { Notes } from "../../importer.ts";
import { opcode } from "../importer.ts";
import { OTHERWISE, PASS, type Planned, planOf } from "../plan.ts";
import { Definition, shaped } from "../schema.ts";

/** One of an execution's steps, as OPCODE knows it. `planned` is absent if the workflow is in another format. */
export interface KnownStep {
  id: string;
  planned?: Planned;
}

/** Takes the id of one of our steps. Gives nothing for a step that only the translation has. */
export type StepLookup = (stepId: string) => KnownStep | undefined;

/** A name, the visit or attempt that it is on, and the pass that the next name is in. */
const SEGMENT = /^([^~[]*)(?:~\d+)?(?:\[(\d+)\])?(?:~\d+)?$/;

/** For the executions of the workflow that was registered from this source. */
export function opcodeSteps(source: string): StepLookup {
  const roots = rootsOf(source);
  if (!roots) return (stepId) => ({ id: stepId.replace(/~\d+/g, "").replace(/\[(\d+)\]/g, ".iter_$1") });
  return (stepId) => {
    const segments = stepId.replace(/^:onFailure(~\d+)?\./, "").split(".");
    const ids: string[] = [];
    for (let candidates = roots; ; ) {
      const [, name, pass] = SEGMENT.exec(segments.shift() ?? "") ?? [];
      const planned = candidates.find((each) => each.name === name);
      if (!planned) return undefined;
      ids.push(planned.step.id);
      if (segments.length === 0) return { id: ids.join("."), planned };
      const key = pass === undefined ? listKey(planned, segments.shift() ?? "") : PASS;
      ids.push(key === PASS ? `iter_${pass}` : key === OTHERWISE ? "default" : key);
      candidates = planned.lists.get(key) ?? [];
    }
  };
}

/** A case whose value cannot be part of an id goes by its number. */
function listKey({ lists }: Planned, segment: string): string {
  const [, name = "", number] = /^(case:(\d+)|[^~]*)/.exec(segment) ?? [];
  if (number !== undefined) return [...lists.keys()][Number(number) - 1] ?? "";
  return name === "default" ? OTHERWISE : name;
}

function rootsOf(source: string): Planned[] | undefined {
  const file = registeredValue(source);
  if (!isJsonObject(file) || !opcode.recognises(file)) return undefined;
  const notes = new Notes();
  const definition = shaped(Definition, file.definition ?? null, "", notes);
  const plan = definition && planOf(definition, notes);
  return plan && [...plan.main, plan.onComplete, plan.onError].filter((planned) => planned !== undefined);
}
