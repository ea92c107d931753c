import { type Static, Type } from "@sinclair/typebox";
import { ACTION_NAME_PATTERN, field } from "@waybill/protocol";

const closed = { additionalProperties: false };

const StepId = Type.String({
  pattern: "^[A-Za-z_][A-Za-z0-9_-]{0,63}$",
  hint: "Start with a letter, then use up to 63 letters, digits, underscores and dashes.",
});

const Retry = Type.Object(
  {
    max: Type.Integer({ minimum: 0, description: "Attempts after the first." }),
    backoff: Type.Optional(field.oneOf(["constant", "linear", "exponential"], { default: "exponential" })),
    delay: Type.Optional(field.duration({ default: "1s", description: "The wait before the first retry." })),
    maxDelay: Type.Optional(
      field.duration({ description: "The longest wait: an hour, or `delay` if longer." }),
    ),
  },
  { ...closed, hint: "For example: retry: { max: 3, delay: 1s }" },
);
export type RetryDefinition = Static<typeof Retry>;

export const STEP_KINDS = ["action", "set", "sleep"] as const;

const Step = Type.Object(
  {
    id: StepId,
    description: Type.Optional(Type.String()),
    action: Type.Optional(
      Type.String({
        pattern: ACTION_NAME_PATTERN,
        maxLength: 200,
        hint: "Name an action, such as http.get.",
      }),
    ),
    with: Type.Optional(field.anyJson({ description: "The action's input." })),
    set: Type.Optional(field.anyJson({ description: "The step's output, with no command sent." })),
    sleep: Type.Optional(
      Type.String({ description: "A duration or an RFC 3339 time.", hint: "Give it a unit, as in 90s." }),
    ),
    needs: Type.Optional(
      Type.Array(Type.String(), {
        description: "The steps that must end first, instead of the one above.",
        hint: "Write a list, as in needs: [fetch].",
      }),
    ),
    if: Type.Optional(
      Type.Unsafe<string | boolean>({
        type: ["string", "boolean"],
        description: "CEL. False skips the step.",
      }),
    ),
    timeout: Type.Optional(
      field.duration({
        pattern: "[1-9]",
        description: "For each attempt.",
        hint: "Give a time above zero, as in 30s.",
      }),
    ),
    retry: Type.Optional(Retry),
    delivery: Type.Optional(
      field.oneOf(["at-least-once", "at-most-once"], {
        default: "at-least-once",
        description: "Whether an action that a crash cut off runs again.",
      }),
    ),
  },
  closed,
);
export type StepDefinition = Static<typeof Step>;

export const WorkflowDefinition = Type.Object(
  {
    $schema: Type.Optional(Type.String()),
    name: Type.String({
      pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$",
      hint: "Use letters, digits, dots, dashes and underscores.",
    }),
    version: Type.Optional(
      Type.Unsafe<string | number>({
        type: ["string", "number"],
        pattern: "^[A-Za-z0-9][A-Za-z0-9._+-]{0,63}$",
        description: "Left out, each change of content becomes the next version.",
        hint: "Use letters, digits and . _ + -",
      }),
    ),
    description: Type.Optional(Type.String()),
    inputs: Type.Optional(
      field.anyObject({ description: "A JSON Schema for the input. Its defaults apply." }),
    ),
    steps: Type.Array(Step, { minItems: 1, hint: "List at least one step, each starting with - id: …" }),
    outputs: Type.Optional(
      field.anyJson({ description: "The execution's output. Left out, the last step's." }),
    ),
  },
  { title: "Workflow", description: "A Waybill workflow file.", ...closed },
);
export type WorkflowDefinition = Static<typeof WorkflowDefinition>;
