import { type Static, type TObject, type TProperties, Type } from "@sinclair/typebox";
import { describeThrown, type FieldError, field, type JsonObject, stringifyJson } from "@waybill/protocol";
import { compileUserSchema } from "@waybill/runtime";
import { type Checked, conform, readJson } from "./answer.ts";
import { wireSchema } from "./wire-schema.ts";

/** What sets one `llm.*` action apart from the others. */
export interface Kind<Fields extends TProperties> {
  name: string;
  description: string;
  /** Besides the fields that all have. */
  input: Fields;
  output: TProperties;
  /** The model is not asked for its confidence. */
  unrated?: boolean;
  check?(input: Static<TObject<Fields>>): FieldError[];
  plan(input: Static<TObject<Fields>>): Plan;
}

/** `whole` is the schema of the entire answer, which becomes the result's `data`. */
export type Plan = RatedPlan | { instruction: string; whole: JsonObject };

interface RatedPlan {
  instruction: string;
  /** The schema of each field that the model must give, in the order that it should write them. */
  fields: JsonObject;
  /** The action's own part of the result, from an answer that fits `fields`. */
  result(answer: JsonObject): Checked<JsonObject>;
}

const kind = <Fields extends TProperties>(definition: Kind<Fields>): Kind<Fields> => definition;

const choices = (description: string) =>
  Type.Array(Type.String({ minLength: 1 }), { minItems: 1, maxItems: 500, uniqueItems: true, description });

export const classify = kind({
  name: "llm.classify",
  description: "Asks a model which of the categories fits.",
  input: { categories: choices("The categories to choose from.") },
  output: { category: Type.String() },
  plan: ({ categories }) => ({
    instruction: "Choose the one category that fits best.",
    fields: { category: { type: "string", enum: categories } },
    result: ({ category = null }) => ({ value: { category } }),
  }),
});

export const draft = kind({
  name: "llm.draft",
  description: "Asks a model to write a text, such as a mail.",
  input: {},
  output: {
    text: Type.String(),
    subject: Type.Optional(Type.String({ description: "One line, if the text is of a kind that has one." })),
  },
  plan: () => ({
    instruction: "Write the text that is asked for, ready to be sent as it is.",
    fields: {
      subject: {
        type: ["string", "null"],
        default: null,
        description: "The subject line if the text is a mail, else null.",
      },
      text: { type: "string", minLength: 1 },
    },
    result({ subject, text = null }) {
      const line = String(subject ?? "")
        .replace(/\s+/g, " ")
        .trim();
      return { value: { text, ...(line && { subject: line }) } };
    },
  }),
});

export const decide = kind({
  name: "llm.decide",
  description: "Asks a model to choose one of the options and to say why.",
  input: { options: choices("The options to choose from.") },
  output: { decision: Type.String(), reasoning: Type.String() },
  plan: ({ options }) => ({
    instruction: "Decide on one of the options, and give your reasons briefly.",
    fields: { reasoning: { type: "string" }, decision: { type: "string", enum: options } },
    result: ({ decision = null, reasoning = null }) => ({ value: { decision, reasoning } }),
  }),
});

export const analyze = kind({
  name: "llm.analyze",
  description: "Asks a model for an analysis, as text or in the shape of a schema.",
  input: {
    schema: Type.Optional(
      field.anyObject({ description: "A JSON Schema for `analysis`, which is text without one." }),
    ),
  },
  output: { analysis: field.anyJson() },
  check: checkSchema,
  plan({ schema = { type: "string" } }) {
    const enforceable = wireSchema(schema);
    const asJsonText = {
      type: "string",
      description: `JSON text that fits this schema: ${stringifyJson(schema)}`,
    };
    return {
      instruction: "Analyse the material as asked.",
      fields: { analysis: enforceable ?? asJsonText },
      result({ analysis = null }) {
        const given = enforceable ? { value: analysis } : readJson(String(analysis), "/analysis");
        const checked = "errors" in given ? given : conform(given.value, schema, "/analysis");
        return "errors" in checked ? checked : { value: { analysis: checked.value } };
      },
    };
  },
});

export const extract = kind({
  name: "llm.extract",
  description: "Asks a model for one JSON object in the shape of a schema, with nothing added to it.",
  input: { schema: field.anyObject({ description: "A JSON Schema for `data`, which is an object." }) },
  output: { data: field.anyObject() },
  unrated: true,
  check: checkSchema,
  plan: ({ schema }) => ({ instruction: "Do as asked.", whole: schema }),
});

function checkSchema({ schema }: { schema?: JsonObject }): FieldError[] {
  try {
    if (schema) compileUserSchema(schema);
    return [];
  } catch (error) {
    return [{ path: "/schema", message: `is not a valid JSON Schema: ${describeThrown(error)}` }];
  }
}
