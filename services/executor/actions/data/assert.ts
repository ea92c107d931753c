import { type Static, type TObject, type TProperties, Type } from "@sinclair/typebox";
import {
  asText,
  canonicalJson,
  describeThrown,
  excerpt,
  FailureError,
  type FieldError,
  field,
  isJsonObject,
  type Json,
  type JsonObject,
  stringifyJson,
} from "@waybill/protocol";
import { compileUserSchema } from "@waybill/runtime";
import { RE2JS } from "re2js";
import { type Action, defineAction } from "../action.ts";

type Verdict = { found: JsonObject } | { reason: string; details: JsonObject };

const PASS: Verdict = { found: {} };

interface Assertion<Fields extends TProperties> {
  description: string;
  input: Fields;
  /** What the result has besides `pass`. */
  found?: TProperties;
  check?(input: Static<TObject<Fields>>): FieldError[];
  judge(input: Static<TObject<Fields>>): Verdict;
}

function assertion<Fields extends TProperties>(name: string, spec: Assertion<Fields>): Action {
  type Input = Static<TObject<Fields>> & { message?: string };
  const message = Type.Optional(
    Type.String({ description: "The failure's message, in place of the usual one." }),
  );
  return defineAction({
    name: `assert.${name}`,
    version: 1,
    description: spec.description,
    input: Type.Unsafe<Input>(Type.Object({ ...spec.input, message }, { additionalProperties: false })),
    output: Type.Object({ pass: Type.Literal(true), ...spec.found }),
    idempotent: true,
    pure: true,
    check: spec.check,
    async run(input) {
      const verdict = spec.judge(input);
      if ("found" in verdict) return { pass: true, ...verdict.found };
      const { reason, details } = verdict;
      throw new FailureError({
        code: "ASSERTION_FAILED",
        message: input.message || reason,
        retryable: false,
        details,
      });
    },
  });
}

const equals = assertion("equals", {
  description: "Fails unless two values are the same. The order of keys does not matter.",
  input: {
    expected: field.anyJson({ description: "What it should be." }),
    actual: field.anyJson({ description: "What it is." }),
  },
  judge: ({ expected, actual }) =>
    canonicalJson(expected) === canonicalJson(actual)
      ? PASS
      : { reason: `Expected ${shown(expected)} but got ${shown(actual)}`, details: { expected, actual } },
});

const contains = assertion("contains", {
  description: "Fails unless a text contains another, or a list has an item.",
  input: {
    haystack: Type.Unsafe<string | Json[]>({ type: ["string", "array"], description: "Where to look." }),
    needle: field.anyJson({ description: "A piece of the text, or a whole item of the list." }),
  },
  judge({ haystack, needle }) {
    const isThere =
      typeof haystack === "string"
        ? haystack.includes(asText(needle))
        : haystack.map(canonicalJson).includes(canonicalJson(needle));
    return isThere
      ? PASS
      : { reason: `${shown(haystack)} does not contain ${shown(needle)}`, details: { haystack, needle } };
  },
});

const matches = assertion("matches", {
  description: "Fails unless a regular expression is found in a text.",
  input: {
    value: Type.String({ description: "The text." }),
    pattern: Type.String({
      maxLength: 1000,
      description: "In RE2 syntax. Use ^ and $ to match the whole text.",
    }),
  },
  found: { matches: Type.String({ description: "The first match." }) },
  check: ({ pattern }) => compiles("/pattern", "RE2 pattern", () => RE2JS.compile(pattern)),
  judge({ value, pattern }) {
    const matcher = RE2JS.compile(pattern).matcher(value);
    return matcher.find()
      ? { found: { matches: matcher.group() ?? "" } }
      : { reason: `${shown(value)} does not match /${excerpt(pattern)}/`, details: { value, pattern } };
  },
});

const schema = assertion("schema", {
  description: "Fails unless a value fits a JSON Schema.",
  input: {
    data: field.anyJson({ description: "The value." }),
    schema: field.anyObject({ description: "JSON Schema 2020-12, or draft-07 if its `$schema` says so." }),
  },
  check: ({ schema }) => compiles("/schema", "JSON Schema", () => compileUserSchema(schema)),
  judge({ data, schema }) {
    const { errors } = compileUserSchema(schema)(data, "");
    const [first] = errors;
    if (!first) return PASS;
    const reason = `The data does not fit the schema: ${`${first.path} ${first.message}`.trim()}`;
    return { reason, details: { errors } };
  },
});

const truthy = assertion("truthy", {
  description: "Fails if a value is false, null, zero, or an empty text, list or object.",
  input: { value: field.anyJson({ description: "The value." }) },
  judge({ value }) {
    const isEmpty = (Array.isArray(value) || isJsonObject(value)) && Object.keys(value).length === 0;
    return value && !isEmpty
      ? PASS
      : { reason: `Expected a truthy value but got ${shown(value)}`, details: { value } };
  },
});

export const ASSERT_ACTIONS = [equals, contains, matches, schema, truthy];

function shown(value: Json): string {
  return excerpt(stringifyJson(value));
}

function compiles(path: string, what: string, compile: () => unknown): FieldError[] {
  try {
    compile();
    return [];
  } catch (error) {
    return [{ path, message: `is not a valid ${what}: ${describeThrown(error)}` }];
  }
}
