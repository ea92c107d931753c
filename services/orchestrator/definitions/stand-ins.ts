import { type FieldError, isJsonObject, type Json, mapValues, pointer } from "@waybill/protocol";

/**
 * A sound value for each key that says nothing about which steps exist or in what order they run,
 * so that no other check can come out differently for it.
 */
const OF_A_STEP: Record<string, Json> = {
  description: "",
  if: true,
  timeout: "1s",
  retry: { max: 0 },
  outputSchema: {},
  minConfidence: 1,
  delivery: "at-least-once",
  sleep: "1s",
  signal: "signal",
  wait: true,
  delay: "1s",
  switch: true,
  forEach: [],
  while: true,
  until: true,
  concurrency: 1,
  maxIterations: 1,
  task: { title: "task" },
  compensate: { action: "core.echo" },
};
/** These stand in only for a misspelt word, since a map may hold a jump or steps. */
const POLICIES: Record<string, Json> = { onFailure: "fail", onSuccess: "complete", onUncertain: "escalate" };
const OF_THE_WORKFLOW: Record<string, Json> = {
  version: "1",
  versioning: {},
  description: "",
  timeout: "1s",
  onTimeout: "fail",
  concurrency: {},
  triggers: [],
};

/** The definition with the malformed values replaced where that is safe. It is for checking, never for running. */
export function withStandIns(definition: Json, faults: FieldError[]): Json {
  const mend = (value: Json, path: string, standIn: Json | undefined): Json => {
    if (!faults.some((fault) => `${fault.path}/`.startsWith(`${path}/`))) return value;
    if (standIn !== undefined) return standIn;
    if (Array.isArray(value)) return value.map((item, index) => mend(item, path + pointer(index), undefined));
    if (!isJsonObject(value)) return value;
    return mapValues(value, (item, key) => {
      const ofAStep = typeof item === "string" ? { ...OF_A_STEP, ...POLICIES } : OF_A_STEP;
      const known = path === "" ? OF_THE_WORKFLOW : typeof value.id === "string" ? ofAStep : {};
      return mend(item, path + pointer(key), Object.hasOwn(known, key) ? known[key] : undefined);
    });
  };
  return mend(definition, "", undefined);
}
