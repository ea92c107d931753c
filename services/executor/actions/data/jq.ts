import { Type } from "@sinclair/typebox";
import {
  FailureError,
  failure,
  field,
  type Json,
  parseJson,
  pointer,
  stringifyJson,
} from "@waybill/protocol";
import { type Action, defineAction } from "../action.ts";
import type { ChildPool } from "../children/pool.ts";
import type { Answer, Job } from "./jq-child.js";

export type JqPool = ChildPool<Job, Answer>;

const VARIABLE = /^[A-Za-z_]\w*$/;
/** The program is passed on jq's stack, which is small. */
const MAX_PROGRAM_BYTES = 32 * 1024;

const Input = Type.Object(
  {
    filter: Type.String({
      pattern: "^[^\\x00]+$",
      hint: "Write a jq filter, such as .items[0].",
      description: "A jq filter.",
    }),
    data: field.anyJson({ description: "The filter's input." }),
    vars: Type.Optional(field.anyObject({ default: {}, description: "Each is `$name` in the filter." })),
  },
  { additionalProperties: false },
);

const Output = Type.Object({
  result: field.anyJson({ description: "The first output, or null if there is none." }),
  results: Type.Array(field.anyJson(), { description: "Every output." }),
});

export function jqAction(pool: JqPool): Action {
  return defineAction({
    name: "json.jq",
    version: 1,
    description: "Transforms JSON with a jq filter.",
    input: Input,
    output: Output,
    idempotent: true,
    check({ filter, vars = {} }) {
      const names = Object.keys(vars);
      if (Buffer.byteLength(preamble(names) + filter) > MAX_PROGRAM_BYTES)
        return [{ path: "/filter", message: `must be at most ${MAX_PROGRAM_BYTES} bytes; put data in vars` }];
      return names
        .filter((name) => !VARIABLE.test(name))
        .map((name) => ({
          path: pointer("vars", name),
          message: "must be named with letters, digits and underscores, and not begin with a digit",
        }));
    },
    async run({ filter, data, vars = {} }, { maxResultBytes: maxBytes, signal }) {
      const before = preamble(Object.keys(vars));
      const input = stringifyJson([data, ...Object.values(vars)]);
      const answer = await pool.run({ program: before + filter, input, maxBytes }, signal);
      if ("tooLarge" in answer) {
        const message = `The filter's output is larger than the limit of ${maxBytes} bytes`;
        throw new FailureError(failure("RESULT_TOO_LARGE", message));
      }
      if ("error" in answer) {
        const message = answer.error.replaceAll(before, "").replace(/ \(at [^)]*stdin[^)]*\)/, "");
        throw new FailureError({ code: "JQ_FAILED", message, retryable: false });
      }
      const results = parseJson(`[${answer.lines.trimEnd().replaceAll("\n", ",")}]`) as Json[];
      return { result: results[0] ?? null, results };
    },
  });
}

/** Variables arrive with the data, not as arguments, so they may be of any size. It keeps the filter's line numbers. */
function preamble(names: string[]): string {
  return `${names.map((name, index) => `.[${index + 1}] as $${name} | `).join("")}.[0] | `;
}
