import type { Static, TSchema } from "@sinclair/typebox";
import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import { distance } from "fastest-levenshtein";
import { DURATION_EXAMPLES, parseDuration } from "./duration.ts";
import { type ExactNumber, type Json, replaceExactNumbers } from "./json.ts";
import { type FieldError, Problem, type ProblemCode } from "./problem.ts";
import { excerpt } from "./text.ts";
import { parseTime } from "./time.ts";
import { parseTrn } from "./trn.ts";

const MAX_ERRORS = 100;

const FORMATS: Record<string, { expected: string; test: (text: string) => boolean }> = {
  "date-time": {
    expected: "an RFC 3339 time such as 2030-01-31T09:00:00Z",
    test: (text) => parseTime(text) !== undefined,
  },
  "waybill-duration": {
    expected: `a duration such as ${DURATION_EXAMPLES}`,
    test: (text) => parseDuration(text) !== undefined,
  },
  trn: {
    expected: "a TRN such as trn:openact:acme:action/core/echo",
    test: (text) => parseTrn(text) !== undefined,
  },
  "http-url": {
    expected: "an http or https URL",
    test: (text) => /^https?:\/\//i.test(text) && URL.canParse(text),
  },
};

// These schemas are our own, so checking them against the meta-schema would only slow every start.
const ajv = new Ajv({ allErrors: true, verbose: true, strict: false, meta: false, validateSchema: false });
for (const [name, { test }] of Object.entries(FORMATS)) ajv.addFormat(name, test);

const compiled = new WeakMap<TSchema, ValidateFunction>();

/** Every way in which a value breaks one of Waybill's schemas. `at` is the value's own JSON Pointer. */
export function fieldErrors(schema: TSchema, value: Json, at = ""): FieldError[] {
  let validate = compiled.get(schema);
  if (!validate) {
    validate = ajv.compile(withSafeIntegers(schema));
    compiled.set(schema, validate);
  }
  return validate(replaceExactNumbers(value, standInFor)) ? [] : explain(validate.errors ?? [], at);
}

/** What passes as an integer goes on to arithmetic and to BIGINT columns, so it must be a plain, safe one. */
function withSafeIntegers(schema: TSchema): TSchema {
  const bounds = { minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER };
  return JSON.parse(JSON.stringify(schema), (_key, part) =>
    [part?.type].flat().includes("integer") ? { ...bounds, ...part } : part,
  );
}

/** The nearest double, unless that would pass off a number such as 1e-999 as a whole one. */
function standInFor(exact: ExactNumber): number {
  const rounded = exact.valueOf();
  if (!Number.isSafeInteger(rounded)) return rounded;
  return rounded * (1 + Number.EPSILON) || Number.MIN_VALUE;
}

/** The value as the schema's type, or a thrown `Problem` that names each field at fault. */
export function expectShape<Schema extends TSchema>(
  schema: Schema,
  value: Json,
  code: ProblemCode,
  at = "",
): Static<Schema> {
  const errors = fieldErrors(schema, value, at);
  if (errors.length > 0) throw Problem.ofFields(code, errors);
  return value;
}

/** Rewords ajv's errors, which need its `verbose` option. A schema's `hint` keyword becomes the hint. */
export function explain(errors: ErrorObject[], at = ""): FieldError[] {
  return errors
    .filter(({ keyword }) => keyword !== "if" && keyword !== "propertyNames")
    .slice(0, MAX_ERRORS)
    .map((error) => {
      const { key = error.propertyName, message, hint = error.parentSchema?.hint } = reword(error);
      const path = at + error.instancePath + (key === undefined ? "" : pointer(key));
      return { path, message, ...(hint ? { hint } : {}) };
    });
}

function reword(error: ErrorObject): { key?: string; message: string; hint?: string } {
  const { keyword, params, parentSchema, data } = error;
  const format = FORMATS[parentSchema?.format];
  if (format && (keyword === "format" || keyword === "type"))
    return { message: `must be ${format.expected}` };
  switch (keyword) {
    case "required":
      return { key: params.missingProperty, message: "is required" };
    case "additionalProperties": {
      const key = excerpt(params.additionalProperty);
      return {
        key,
        message: "is not a known key",
        hint: suggest(key, Object.keys(parentSchema?.properties ?? {})),
      };
    }
    case "enum": {
      const allowed: string[] = params.allowedValues.map(String);
      const hint = typeof data === "string" ? didYouMean(data, allowed) : undefined;
      return { message: `must be one of ${allowed.join(", ")}`, hint };
    }
    case "const":
      return { message: `must be ${JSON.stringify(params.allowedValue)}` };
    case "type":
      return { message: `must be of type ${[params.type].flat().join(" or ")}` };
    default:
      return { message: error.message ?? "is not valid" };
  }
}

/** A JSON Pointer from its parts. */
export function pointer(...parts: (string | number)[]): string {
  return parts.map((part) => `/${String(part).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

export function pointerParts(path: string): string[] {
  return path
    .split("/")
    .slice(1)
    .map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.slice(0, 100).toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < bestDistance && edits < candidate.length) [best, bestDistance] = [candidate, edits];
  }
  return best && `Did you mean "${best}"?`;
}

/** The nearest candidate if there is one, else the candidates. */
export function suggest(word: string, candidates: string[]): string {
  if (candidates.length === 0) return "Remove it.";
  return didYouMean(word, candidates) ?? `Choose from: ${excerpt(candidates.join(", "), 400)}.`;
}
