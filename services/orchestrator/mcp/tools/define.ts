import { Type } from "@sinclair/typebox";
import { type FieldError, field, type JsonObject, Problem, stringifyJson } from "@waybill/protocol";
import { requireScope, tenantOf } from "@waybill/runtime";
import { parseWorkflow } from "../../definitions/read.ts";
import { RUNS_STEPS } from "../tool.ts";
import { agent, argumentsOf, faultLine, nativeTool, result, resultOf } from "./native.ts";

export const defineWorkflow = nativeTool({
  name: "define_workflow",
  title: "Define a workflow",
  description:
    "Checks a workflow and registers it under its name. Changed content makes the next version; the same content " +
    'changes nothing. Its triggers take effect at once. query {resource: "guide"} explains the format. The least is ' +
    '{"name": "hello", "steps": [{"id": "greet", "set": "Hello"}]}.',
  input: argumentsOf({
    definition: Type.Unsafe<string | JsonObject>({
      anyOf: [{ type: "string" }, { type: "object" }],
      description: "The workflow, as YAML or JSON text or as an object. OPCODE and OpenSOP files load too.",
    }),
    dryRun: Type.Optional(Type.Boolean({ description: "Only check it." })),
    agent,
  }),
  output: resultOf({
    name: Type.String(),
    version: Type.Optional(Type.String({ description: "Absent in a dry run." })),
    outcome: field.oneOf(["created", "unchanged", "valid"]),
    warnings: Type.Array(Type.String()),
  }),
  annotations: { ...RUNS_STEPS, destructiveHint: false, idempotentHint: true },

  async run(call, { definition, dryRun }) {
    const { caller, orchestrator, context } = call;
    requireScope(caller, "workflows:write");
    const isText = typeof definition === "string";
    const parsed = parseWorkflow(isText ? definition : stringifyJson(definition, 2), context.settings);
    const { compiled } = parsed;
    const found = parsed.check(await orchestrator.workflows.surroundings(tenantOf(caller), compiled, []));
    const placed = (faults: FieldError[]): FieldError[] => (isText ? faults : faults.map(withoutLine));
    if (found.errors.length > 0 || !compiled)
      throw Problem.ofFields("INVALID_WORKFLOW", placed(found.errors));

    const warnings = placed(found.warnings).map(faultLine);
    if (dryRun) {
      const next = "Nothing was stored. Call again without dryRun to register it.";
      return result(call, { name: compiled.definition.name, outcome: "valid", warnings, next });
    }
    const { name, version, created } = await orchestrator.workflows.register(caller, parsed);
    const next = `Start it with run_workflow {name: "${name}", input}.`;
    return result(call, { name, version, outcome: created ? "created" : "unchanged", warnings, next });
  },
});

/** The lines of a text that the agent never saw would only mislead it. */
export function withoutLine({ path, message, hint }: FieldError): FieldError {
  return { path, message, hint };
}
