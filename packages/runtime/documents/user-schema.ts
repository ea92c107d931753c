import {
  approximate,
  ExactNumber,
  explain,
  type FieldError,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  stringifyJson,
} from "@waybill/protocol";
import { Ajv, type Options } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import ajvFormats from "ajv-formats";
import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";

/** Checks a value against a schema that a user wrote, and fills in the schema's defaults. */
export type UserSchema = (value: Json, at: string) => { value: Json; errors: FieldError[] };

/** A `pattern` meets text from outside, so it must match in linear time. */
const linearRegExp = Object.assign(
  (pattern: string) => {
    const program = RE2JS.compile(RE2JS.translateRegExp(pattern));
    return { test: (text: string) => program.test(text), toString: () => pattern };
  },
  { code: "re2js" },
);

const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  useDefaults: true,
  ownProperties: true,
  addUsedSchema: false,
  validateSchema: false,
  // An unknown keyword is refused, because it is nearly always a typo or a forgotten `properties`.
  strictSchema: "log",
  logger: { log: () => {}, warn: refuseUnlessHarmless, error: () => {} },
  strictTypes: false,
  strictTuples: false,
  // Ajv would look for such overlaps with JavaScript's regular expressions.
  allowMatchingProperties: true,
  keywords: ["example", "$anchor"],
  // Standard formats that ajv-formats lacks. Any string passes.
  formats: { iri: true, "iri-reference": true, "idn-email": true, "idn-hostname": true },
  code: { regExp: linearRegExp },
};

const metaCheckers = new Map<typeof Ajv, Ajv>();
const compiled = new LRUCache<string, UserSchema>({
  max: 500,
  maxSize: 4_000_000,
  sizeCalculation: (_check, text) => text.length,
});

/** JSON Schema 2020-12, or draft-07 if `$schema` says so. Throws if the schema itself is wrong. */
export function compileUserSchema(written: JsonObject): UserSchema {
  const text = stringifyJson(written);
  const check = compiled.get(text) ?? compile(approximate(written) as JsonObject);
  compiled.set(text, check);
  return check;
}

function compile({ $schema, $async: _, ...schema }: JsonObject): UserSchema {
  const Dialect = typeof $schema === "string" && /draft-0[67]/.test($schema) ? Ajv : Ajv2020;
  const metaChecker = metaCheckers.get(Dialect) ?? newAjv(Dialect);
  metaCheckers.set(Dialect, metaChecker);
  metaChecker.validateSchema(schema, true);
  // An Ajv keeps the code and the `$id`s of all that it ever compiled, so no two schemas share one.
  const validate = newAjv(Dialect).compile(schema);
  return (value, at) => {
    const filled = plainCopy(value);
    if (validate(filled)) return { value: withExactNumbers(filled, value), errors: [] };
    return { value, errors: explain(validate.errors ?? [], at) };
  };
}

function newAjv(Dialect: typeof Ajv): Ajv {
  // The `url` of ajv-formats takes quadratic time.
  return ajvFormats
    .default(new Dialect(OPTIONS))
    .addFormat("url", (text) => /^(https?|ftp):\/\/\S+$/i.test(text) && URL.canParse(text));
}

/** Ajv cannot apply a `default` at the root or under `anyOf`, but it is valid there, and generators write it. */
function refuseUnlessHarmless(warning: unknown): void {
  if (!String(warning).startsWith("strict mode: default is ignored")) throw new Error(String(warning));
}

function plainCopy(value: Json): Json {
  if (value instanceof ExactNumber) return value.valueOf();
  if (Array.isArray(value)) return value.map(plainCopy);
  return isJsonObject(value) ? mapValues(value, plainCopy) : value;
}

function withExactNumbers(filled: Json, original: Json | undefined): Json {
  if (original instanceof ExactNumber) return original;
  if (Array.isArray(filled) && Array.isArray(original)) {
    return filled.map((item, index) => withExactNumbers(item, original[index]));
  }
  if (!isJsonObject(filled) || !isJsonObject(original)) return filled;
  return mapValues(filled, (item, key) =>
    Object.hasOwn(original, key) ? withExactNumbers(item, original[key]) : item,
  );
}
