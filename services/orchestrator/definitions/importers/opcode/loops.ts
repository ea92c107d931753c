import type { Json, JsonObject } from "@waybill/protocol";
import type { StepDefinition } from "../../schema/step.ts";
import { binary, type Cel, list, literal, method, outputOf, path, placeholder, variable } from "../cel.ts";
import { Untranslatable } from "../importer.ts";
import type { Doing } from "./actions.ts";
import { translateCel } from "./conditions.ts";
import { parsePath, template } from "./placeholders.ts";
import type { Config } from "./schema.ts";
import { access, type Scope } from "./scope.ts";

const OUTPUT = { iterations: "${{ size(result) }}", results: "${{ size(result) > 0 ? result : null }}" };

/** jq reads the scope as `.steps`, and nothing in CEL starts that way. */
const JQ = /(^|[\s[(,|])\.(steps|inputs)\b/;
const JQ_STEP = /(?<![\w\])])\.steps(?:\.([\w-]+)|\.?\["([^"]+)"\]|\."([^"]+)")(\.output\b)?/g;

/** A loop without its body. `before` is a step that must run first. */
export function translateLoop(config: Config<"loop">, scope: Scope): Doing & { before?: StepDefinition } {
  const { mode = "for_each", over, condition, max_iter: limit = 0 } = config;
  const { notes, at } = scope;
  const where = `${at.path}/config`;
  if (mode === "for_each") {
    if (Array.isArray(over))
      return {
        forEach: template(limit > 0 ? over.slice(0, limit) : over, `${where}/over`, "free", scope),
        output: OUTPUT,
      };
    const { items, before } = notes.at(`${where}/over`, { items: list([]) }, () => itemsOf(over, scope));
    const limited = limit > 0 ? method(items, "slice", literal(0), literal(limit)) : items;
    return { forEach: limited.text, output: OUTPUT, before };
  }

  if (condition === undefined && limit <= 0)
    notes.refuse(`${where}/max_iter`, "is required without a condition", "Add one of the two.");
  const test =
    condition === undefined
      ? undefined
      : notes.at(`${where}/condition`, literal(true), () =>
          translateCel(condition, { ...scope, looping: true }),
        );
  // Our maxIterations fails the step, where theirs ends the loop.
  const index = variable("index");
  const bound =
    mode === "while" ? binary(index, "<", literal(limit)) : binary(index, ">=", literal(limit - 1));
  const both = test && limit > 0 ? binary(bound, mode === "while" ? "&&" : "||", test) : (test ?? bound);
  return { [mode]: both.text, output: OUTPUT };
}

function itemsOf(over: string | undefined, scope: Scope): { items: Cel; before?: StepDefinition } {
  if (over === undefined) throw new Untranslatable("is required", "Give a list, as in inputs.items.");
  if (!JQ.test(over)) return { items: translateCel(over, scope) };
  const plain = parsePath(over.trim().slice(1));
  if (plain) {
    const { base, keys } = access(plain.root, plain.keys, "placeholder", scope);
    return { items: path(base, ...keys) };
  }

  const steps: JsonObject = {};
  const filter = over.replace(JQ_STEP, (_, dotted?: string, bracketed?: string, quoted?: string) => {
    const id = dotted ?? bracketed ?? quoted ?? "";
    const { base, keys } = access("steps", [id], "expression", scope);
    const key = `step_${Object.keys(steps).length + 1}`;
    steps[key] = placeholder(path(base, ...keys));
    return `.steps.${key}`;
  });
  const input: Json = { filter, data: { steps, inputs: "${{ inputs }}" } };
  const id = scope.plan.newName(`${scope.at.name}-items`);
  // A filter gives one list, or the items one by one.
  const output =
    "${{ size(result.results) == 1 && type(result.result) == list ? result.result : result.results }}";
  const before = {
    id,
    action: "json.jq",
    with: scope.notes.mark(input, `${scope.at.path}/config`, { filter: "/over" }),
    output,
  };
  return { items: outputOf(id), before };
}
