import { isJsonObject } from "@waybill/protocol";
import type { StepDefinition } from "../../../schema/step.ts";
import {
  binary,
  bind,
  type Cel,
  call,
  literal,
  map,
  member,
  method,
  NULL,
  outputOf,
  pathOr,
  placeholder,
  RESULT,
  ternary,
  variable,
} from "../../cel.ts";
import { conditionOf } from "../conditions/translate.ts";
import { keyOf } from "../names.ts";
import { read, type Scope } from "../references.ts";
import { bodyOf, type Field, type Step } from "../schema.ts";
import { failing, isType } from "../values.ts";
import { named, type Part, retryOf, type Site, timeLimitOf } from "./common.ts";

type Settings = NonNullable<Step["loop"]>;

export type ListTranslator = (
  steps: Step[],
  at: string,
  scope: Scope,
) => { steps: StepDefinition[]; scope: Scope };

const DEFAULT_ITEMS = 1000;

export function loop(site: Site, translateList: ListTranslator): Part[] {
  const { step, key, at, scope } = site;
  const { loop: settings = {} } = step;
  const body = bodyOf(step);
  const refuse = (place: string, message: string, hint: string): Part[] => {
    scope.notes.refuse(at + place, message, hint);
    return [{ id: key, set: null }];
  };
  if (scope.loop) return refuse("/type", "is a loop inside a loop", "Move it to a subprocess.");
  if (body.length === 0) return refuse("/body", "is required", "List the steps of one pass.");
  if (
    [settings.for_each, settings.repeat_until, settings.while].filter((each) => each !== undefined).length !==
    1
  )
    return refuse("/loop", "needs one of for_each, repeat_until and while", "Give exactly one of them.");

  const as = settings.for_each === undefined ? undefined : (settings.as ?? "item");
  const inner = translateList(body, `${at}/body`, { ...scope, loop: { as } });
  const keys = body.map((each) => keyOf(each, scope.process));
  const aggregate = new Map(Object.entries(settings.aggregate ?? {}));
  const undeclared = [...aggregate.keys()].filter(
    (name) => !step.outputs?.some((field) => field.name === name),
  );
  const outputs: Field[] = [...(step.outputs ?? []), ...undeclared.map((name) => ({ name }))];
  const pass = Object.fromEntries(outputs.map((field) => [field.name, placeholder(ofOnePass(field, keys))]));
  const asked: Scope = { ...inner.scope, loop: { as: undefined }, outputs: outputOf(keys.at(-1) ?? "") };
  return [
    {
      id: key,
      ...repetition(site, settings, asked),
      steps: [...inner.steps, { id: named(site, "Pass"), set: pass }],
      retry: retryOf(site),
      ...timeLimitOf(site),
      output: Object.fromEntries(
        outputs.map(({ name }) => [name, placeholder(aggregated(name, aggregate.get(name)))]),
      ),
    },
  ];
}

function repetition({ at, scope }: Site, settings: Settings, asked: Scope): Partial<StepDefinition> {
  const { for_each: items, repeat_until: until } = settings;
  const limit = limitOf(settings, `${at}/loop/max_iterations`, scope);
  if (items !== undefined) {
    const place = `${at}/loop/for_each`;
    const absent = failing(`Unresolved reference ${items}: for_each needs a list`);
    const list = scope.notes.at(place, absent, () => read(items.replace(/\[\*\]$/, ""), place, scope, NULL));
    const most = typeof limit === "object" ? limit : literal(limit ?? DEFAULT_ITEMS);
    return {
      forEach: bind("items", list, (all) =>
        ternary(isType(all, "list"), method(all, "slice", literal(0), most), absent),
      ).text,
    };
  }
  if (limit === undefined)
    scope.notes.refuse(
      `${at}/loop/max_iterations`,
      "is required with repeat_until and while",
      "Add one, such as 10.",
    );
  const test = conditionOf(
    until ?? settings.while ?? false,
    `${at}/loop/${until === undefined ? "while" : "repeat_until"}`,
    asked,
  );
  if (typeof limit !== "object")
    return { [until === undefined ? "while" : "until"]: test.text, maxIterations: limit };
  const goOn = (passes: Cel, value: boolean): Cel =>
    ternary(
      binary(passes, ">=", limit),
      failing("The loop would go on after its max_iterations"),
      literal(value),
    );
  const index = variable("index");
  return until === undefined
    ? { while: ternary(test, goOn(index, true), literal(false)).text }
    : { until: ternary(test, literal(true), goOn(binary(index, "+", literal(1)), false)).text };
}

function limitOf({ max_iterations: written }: Settings, at: string, scope: Scope): number | Cel | undefined {
  if (written === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(String(written))) return Number(written);
  const [, reference] = /^\s*\{\{(.+)\}\}\s*$/.exec(String(written)) ?? [];
  const bad = failing(`max_iterations, ${written}, must be a whole number above zero`);
  if (!reference)
    scope.notes.refuse(at, "must be a whole number above zero", "Or read one: {{ process.inputs.NAME }}.");
  const given = call(
    "text",
    reference ? scope.notes.at(at, NULL, () => read(reference, at, scope, NULL)) : NULL,
  );
  return ternary(method(given, "matches", literal("^[1-9]\\d*$")), call("double", given), bad);
}

/** From the last body step that has the key. A collection may instead be the last step's outputs, cut to its items' keys. */
function ofOnePass({ name, collection, item_schema: item }: Field, keys: string[]): Cel {
  const last = outputOf(keys.at(-1) ?? "");
  const cut = isJsonObject(item)
    ? map(Object.keys(item).map((key) => [key, pathOr(last, [key], NULL)]))
    : last;
  const otherwise = collection ? ternary(binary(last, "==", NULL), NULL, cut) : NULL;
  return keys.reduce((earlier, key) => pathOr(outputOf(key), [name], earlier), otherwise);
}

function aggregated(name: string, mode: "last" | "sum" | "concat" = "last"): Cel {
  const each = variable("each");
  if (mode === "last") return pathOr(method(RESULT, "reverse"), [0, name], NULL);
  const values = method(
    method(RESULT, "map", each, member(each, name)),
    "filter",
    each,
    binary(each, "!=", NULL),
  );
  if (mode === "sum") return method(values, "sum");
  return bind("values", values, (all) => {
    const areTexts = binary(
      binary(call("size", all), ">", literal(0)),
      "&&",
      method(all, "all", each, isType(each, "string")),
    );
    return ternary(areTexts, method(all, "join", literal("")), method(all, "flatten"));
  });
}
