import type { Json, JsonObject } from "@waybill/protocol";
import type { Reference } from "@waybill/runtime";
import type { Graph } from "./graph.ts";
import type { State } from "./state.ts";

/** The variables of an expression. Only the steps and context keys that it names are looked up. */
export function scopeFor(references: Reference[], graph: Graph, state: State, env: JsonObject): JsonObject {
  const { id, correlationId, tenant, input } = state.execution;
  const scope: JsonObject = {};
  if (references.length === 0) return scope;

  const pick = (
    variable: string,
    all: () => Iterable<string>,
    read: (key: string) => Json | undefined,
  ): void => {
    const keys = references.filter(([name]) => name === variable).map(([, key]) => key);
    if (keys.length === 0) return;
    const wanted = keys.every((key) => key !== undefined) ? keys : [...all()];
    scope[variable] = Object.fromEntries(
      wanted.map((key) => [key, read(key)]).filter(([, value]) => value !== undefined),
    );
  };
  pick(
    "steps",
    () => graph.steps.keys(),
    (stepId) => {
      const { status = "pending", output = null, error = null } = state.step(stepId) ?? {};
      return { status, output, error };
    },
  );
  pick(
    "context",
    () => state.context().keys(),
    (key) => state.contextValue(key),
  );
  return Object.assign(scope, { inputs: input, env, execution: { id, correlationId, tenant } });
}
