import { parseWorkflow } from "@waybill/orchestrator";
import { defaultSettings, writeDocument } from "@waybill/runtime";

export const file = (steps, definition = {}, rest = {}) => ({
  name: "flow",
  ...rest,
  definition: { steps, ...definition },
});
export const act = (id, action, params, rest) => ({ id, action, params, ...rest });
export const of = (type) => (id, config, rest) => ({ id, type, config, ...rest });
export const value = (id, expression, rest) => act(id, "expr.eval", { expression }, rest);
export const after = (...ids) => ({ depends_on: ids });

export function parse(workflow, path = undefined, settings = {}) {
  const text = typeof workflow === "string" ? workflow : JSON.stringify(workflow, null, 2);
  return parseWorkflow(text, { ...defaultSettings(), ...settings }, path);
}

/** What `waybill convert` prints. */
export const converted = (workflow) => writeDocument(parse(workflow).compiled.definition);
