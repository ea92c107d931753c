import {
  approximate,
  ExactNumber,
  explain,
  type FieldError,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
} from "@waybill/protocol";
import { Ajv, type Options } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import ajvFormats from "ajv-formats";
import { RE2JS } from "re2js";

/** Checks a value against a schema that a user wrote, and fills in the schema's defaults. */
export type UserSchema = (value: Json, at: string) => { value: Json; errors: FieldError[] };

/** A `pattern` meets text from outside, so it must match in linear time. */
const linearRegExp = Object.assign(
  (pattern: string) => {
    const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
    return { test: (text: string) => compiled.test(text), toString: () => pattern };
  },
  { code: "re2js" },
);

const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  useDefaults: true,
  ownProperties: true,
  addUsedSchema: false,
  // An unknown keyword is refused, because it is nearly always a typo or a forgotten `properties`.
  strictSchema: true,
  strictTypes: false,
  strictTuples: false,
  keywords: ["example"],
  code: { regExp: linearRegExp },
};

const dialects = new Map<boolean, Ajv>();

/** JSON Schema 2020-12, or draft-07 if `$schema` says so. Throws if the schema itself is wrong. */
export function compileUserSchema(written: JsonObject): UserSchema {
  const { $schema, $async: _, ...schema } = approximate(written) as JsonObject;
  const draft7 = typeof $schema === "string" && /draft-0[67]/.test($schema);
  const ajv = dialects.get(draft7) ?? ajvFormats.default(draft7 ? new Ajv(OPTIONS) : new Ajv2020(OPTIONS));
  dialects.set(draft7, ajv);
  try {
    const validate = ajv.compile(schema);
    return (value, at) => {
      const filled = plainCopy(value);
      if (validate(filled)) return { value: withExactNumbers(filled, value), errors: [] };
      return { value, errors: explain(validate.errors ?? [], at) };
    };
  } finally {
    ajv.removeSchema(schema);
  }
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
