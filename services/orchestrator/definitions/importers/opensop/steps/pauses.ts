import { asText, formatDuration, type JsonObject, parseTime } from "@waybill/protocol";
import {
  binary,
  type Cel,
  interpolate,
  list,
  literal,
  map,
  method,
  NULL,
  outputOf,
  path,
  pathOr,
  placeholder,
  ternary,
  unary,
} from "../../cel.ts";
import { Untranslatable } from "../../importer.ts";
import { strictConditionOf } from "../conditions/translate.ts";
import { answerSchemaOf, meetsRequirements, requirementsOf } from "../fields.ts";
import { looksLikeReference, read } from "../references.ts";
import { allOf, hasCompleted, isType } from "../values.ts";
import { named, type Part, question, retryOf, type Site, timeLimitOf } from "./common.ts";

const DEFAULT_THRESHOLD = 0.8;
const WAITED = map([["waited", literal(true)]]);

export function form(site: Site): Part[] {
  return [question(site, site.key)];
}

/** `approvers` are roles, of which a token knows nothing, so they are only shown. */
export function approval(site: Site): Part[] {
  const { approvers = [], description } = site.step;
  const names = [approvers].flat().map(asText).join(", ");
  const lines = [description, names && `Approvers: ${names}`].filter(Boolean).join("\n");
  return [question(site, site.key, lines ? { description: interpolate([lines]) } : {})];
}

/** The model is asked if it may be. A person decides unless it is there, sure enough, and allowed the last word. */
export function judgment(site: Site): Part[] {
  const { step, key, at, scope, inputs } = site;
  const { allow_agent, require_human_review, confidence_threshold = DEFAULT_THRESHOLD } = step.judgment ?? {};
  const { outputs = [] } = step;
  if (!allow_agent) return form(site);

  const [model, review] = [named(site, "Model"), named(site, "Review")];
  const answer = pathOr(outputOf(model), ["data"], NULL);
  const schema = answerSchemaOf([
    ...outputs.filter(({ name }) => name !== "confidence"),
    { name: "confidence" },
  ]);
  const rating = "How likely it is that this answer is right. Be low when the material does not settle it.";
  (schema.properties as JsonObject).confidence = {
    type: "number",
    minimum: 0,
    maximum: 1,
    description: rating,
  };
  const rules = outputs.flatMap(({ name, required_if }) =>
    required_if ? [`Give ${name} if ${required_if}.`] : [],
  );
  const prompt = [`Make this judgment: ${step.name || step.id}`, step.description, ...rules]
    .filter(Boolean)
    .join("\n");
  const ask: Part = {
    id: model,
    action: "llm.extract",
    with: { prompt: interpolate([prompt]), placeholders: [], data: placeholder(inputs), schema, reasks: 1 },
    retry: retryOf(site),
    onFailure: "ignore",
  };
  const settled = allOf([
    hasCompleted(model),
    binary(path(answer, "confidence"), ">=", literal(confidence_threshold)),
    meetsRequirements(requirementsOf(outputs, `${at}/outputs`, scope, answer), answer),
  ]);
  const data = { inputs: placeholder(inputs), suggestion: placeholder(answer) };
  if (require_human_review) return [ask, question(site, key, { data })];
  const declaresConfidence = outputs.some(({ name }) => name === "confidence");
  const decision = declaresConfidence ? answer : method(answer, "without", list([literal("confidence")]));
  return [
    ask,
    { ...question(site, review, { data }), when: unary("!", settled) },
    { id: key, set: placeholder(ternary(hasCompleted(review), outputOf(review), decision)) },
  ];
}

export function wait(site: Site): Part[] {
  const { step, key, at, scope } = site;
  const { seconds, until } = step.wait ?? {};
  if (seconds !== undefined) {
    const sleep = formatDuration(Math.round(seconds * 1000));
    return [{ id: key, sleep, ...timeLimitOf(site), output: { waited: true, seconds } }];
  }
  if (until === undefined) return [{ id: key, set: { waited: true } }];
  const written = String(until).trim();
  if (parseTime(written) !== undefined)
    return [{ id: key, sleep: written, ...timeLimitOf(site), output: { waited: true } }];

  // Nothing that a condition reads can change while the instance waits, so a false one waits for a submit.
  const reply = named(site, "Reply");
  const time = looksLikeReference(written) ? read(written, `${at}/wait/until`, scope, NULL) : undefined;
  const isTime =
    time && binary(isType(time, "string"), "&&", method(time, "matches", literal("^\\d{4}-\\d\\d-\\d\\dT")));
  return [
    ...(time ? [{ id: named(site, "Timer"), when: isTime, sleep: placeholder(time) }] : []),
    { ...question(site, reply), when: unary("!", holds(site, written)) },
    { id: key, set: placeholder(ternary(hasCompleted(reply), outputOf(reply), WAITED)) },
  ];
}

/** OpenSOP never evaluates `until`, so files have prose there too. */
function holds({ at, scope }: Site, until: string): Cel {
  try {
    return strictConditionOf(until, `${at}/wait/until`, scope);
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    scope.notes.warn(`${at}/wait/until`, `${error.message}. The step will wait for a submit`, error.hint);
    return literal(false);
  }
}
