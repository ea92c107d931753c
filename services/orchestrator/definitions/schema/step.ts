import { type Static, type TUnsafe, Type } from "@sinclair/typebox";
import { ACTION_NAME_PATTERN, closed, field, type Json, Retry } from "@waybill/protocol";
import { WORKFLOW_NAME } from "../../engine/graph.ts";

export const WorkflowName = Type.String({
  pattern: WORKFLOW_NAME.source,
  hint: "Use letters, digits, dots, dashes and underscores.",
});

export const Version = Type.Unsafe<string | number>({
  type: ["string", "number"],
  pattern: "^[A-Za-z0-9][A-Za-z0-9._+-]{0,63}$",
  hint: "Use letters, digits and . _ + -",
});

export function positiveDuration(description: string): ReturnType<typeof field.duration> {
  return field.duration({ pattern: "[1-9]", description, hint: "Give a time above zero, as in 30s." });
}

export function condition(description: string): TUnsafe<string | boolean> {
  return Type.Unsafe({ type: ["string", "boolean"], description });
}

function stepList(minItems: number): TUnsafe<StepDefinition[]> {
  const hint = "List at least one step, each starting with - id: …";
  return Type.Unsafe({ type: "array", minItems, items: { $ref: "#/definitions/step" }, hint });
}

export const Steps: TUnsafe<StepDefinition[]> = stepList(1);

const NAME_HINT = "Start with a letter, then use up to 63 letters, digits, underscores and dashes.";
const StepName = Type.String({ pattern: "^[A-Za-z_][A-Za-z0-9_-]{0,63}$", hint: NAME_HINT });
const ActionName = Type.String({
  pattern: ACTION_NAME_PATTERN,
  maxLength: 200,
  hint: "Name an action, such as http.get.",
});

/** An action that runs on behalf of a step. */
const SideAction = Type.Object(
  {
    action: ActionName,
    with: Type.Optional(field.anyJson()),
    retry: Type.Optional({ ...Retry, description: "Three retries unless given." }),
    timeout: Type.Optional(positiveDuration("For each attempt.")),
  },
  closed,
);
export type SideActionDefinition = Static<typeof SideAction>;

const Task = Type.Object(
  {
    title: Type.String({ minLength: 1 }),
    description: Type.Optional(Type.String()),
    data: Type.Optional(field.anyJson({ description: "What whoever answers should see." })),
    options: Type.Optional(Type.Unsafe<Json>({ type: ["array", "string"], description: "The choices." })),
    form: Type.Optional(field.anyObject({ description: "A JSON Schema for the answer's data." })),
    requiredIf: Type.Optional(
      Type.Unsafe<Record<string, string | boolean>>({
        type: "object",
        additionalProperties: condition("CEL, with `answer` in scope."),
        description: "Keys that the answer's data must have only when their condition holds.",
      }),
    ),
    assignee: Type.Optional(Type.String({ description: "The name of the token that may answer." })),
    notify: Type.Optional(
      Type.Unsafe<string | SideActionDefinition>({
        ...JSON.parse(JSON.stringify(SideAction)),
        type: ["string", "object"],
        minLength: 1,
        description:
          "A Slack channel, a mail address or an action, for when the task is created and each reminder.",
      }),
    ),
    remindAfter: Type.Optional(positiveDuration("The time between reminders.")),
    timeout: Type.Optional(positiveDuration("How long an answer may take.")),
    fallback: Type.Optional(
      field.anyJson({ description: "The choice, or the form's data, if the time runs out." }),
    ),
  },
  closed,
);
export type TaskDefinition = Static<typeof Task>;

const Branches = Type.Unsafe<Record<string, StepDefinition[]>>({
  type: "object",
  minProperties: 1,
  propertyNames: {
    pattern: "^[A-Za-z0-9_][A-Za-z0-9_-]{0,31}$",
    hint: "Name a branch with up to 32 letters, digits, _ and -",
  },
  additionalProperties: Steps,
  hint: "Give each branch a name and a list of steps.",
});

/** One of a few words, or a map with a single key. */
function policy<Value>(words: string[], keys: Record<string, object>): TUnsafe<Value> {
  const forms = [...words, ...Object.keys(keys).map((key) => `{ ${key}: … }`)];
  return Type.Unsafe({
    type: ["string", "object"],
    if: { type: "string" },
    // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
    then: { enum: words },
    properties: keys,
    minProperties: 1,
    maxProperties: 1,
    ...closed,
    hint: `Write one of: ${forms.join(", ")}.`,
  });
}

type Goto = { goto: string };

/** Each kind of step, with the keys that only it takes. */
export const STEP_KINDS = {
  action: ["with", "delivery"],
  set: [],
  sleep: [],
  signal: [],
  task: [],
  workflow: ["with", "version", "wait", "delay"],
  switch: ["cases", "default"],
  forEach: ["steps", "concurrency"],
  while: ["steps", "maxIterations"],
  until: ["steps", "maxIterations"],
  parallel: [],
  race: [],
} as const;
export type StepKind = keyof typeof STEP_KINDS;

export const Step = Type.Object(
  {
    id: StepName,
    description: Type.Optional(Type.String()),

    action: Type.Optional(ActionName),
    with: Type.Optional(field.anyJson({ description: "The input of the action or of the child workflow." })),
    delivery: Type.Optional(
      field.oneOf(["at-least-once", "at-most-once"], {
        default: "at-least-once",
        description: "Whether an action that a crash cut off runs again.",
      }),
    ),
    set: Type.Optional(field.anyJson({ description: "The step's output, with no command sent." })),
    sleep: Type.Optional(
      Type.String({ description: "A duration or an RFC 3339 time.", hint: "Give it a unit, as in 90s." }),
    ),
    signal: Type.Optional(Type.String({ description: "The name of the signal to wait for." })),
    task: Type.Optional(Task),
    workflow: Type.Optional({
      ...WorkflowName,
      pattern: `${WorkflowName.pattern}|\\$\\{\\{`,
      description: "The child workflow to run. A placeholder may compute its name.",
    }),
    version: Type.Optional({
      ...Version,
      description: "Of the child. Left out, the latest when the step begins.",
    }),
    wait: Type.Optional(
      Type.Boolean({ default: true, description: "False ends the step with the child's id." }),
    ),
    delay: Type.Optional(
      Type.String({
        description: "When the child starts: a duration or a time.",
        hint: "Give it a unit, as in 90s.",
      }),
    ),
    switch: Type.Optional(
      Type.Unsafe<Json>({
        type: ["string", "number", "boolean"],
        description: "CEL. Its value, as text, picks a case.",
      }),
    ),
    cases: Type.Optional(
      Type.Unsafe<Record<string, StepDefinition[]>>({ type: "object", additionalProperties: stepList(0) }),
    ),
    default: Type.Optional(stepList(0)),
    forEach: Type.Optional(
      Type.Unsafe<Json>({ type: ["string", "array"], description: "CEL that gives a list, or a list." }),
    ),
    concurrency: Type.Optional(
      Type.Integer({ minimum: 1, default: 1, description: "Passes of a forEach that run at once." }),
    ),
    while: Type.Optional(condition("CEL, asked before each pass.")),
    until: Type.Optional(condition("CEL, asked after each pass.")),
    maxIterations: Type.Optional(
      Type.Integer({ minimum: 1, description: "The step fails rather than make more passes." }),
    ),
    steps: Type.Optional(Steps),
    parallel: Type.Optional(Branches),
    race: Type.Optional(Branches),

    needs: Type.Optional(
      Type.Array(Type.String(), {
        description: "The steps that must end first, instead of the one above.",
        hint: "Write a list, as in needs: [fetch].",
      }),
    ),
    if: Type.Optional(condition("CEL. False skips the step.")),
    timeout: Type.Optional(positiveDuration("For each attempt.")),
    retry: Type.Optional(Retry),
    output: Type.Optional(
      field.anyJson({ description: "The step's output, made from `result`. Left out, the result itself." }),
    ),
    outputSchema: Type.Optional(
      field.anyObject({ description: "A JSON Schema. An output against it fails the attempt." }),
    ),
    onFailure: Type.Optional(
      policy<"fail" | "ignore" | "escalate" | Goto | { fallback: StepDefinition[] }>(
        ["fail", "ignore", "escalate"],
        {
          fallback: Steps,
          goto: StepName,
        },
      ),
    ),
    onSuccess: Type.Optional(policy<"complete" | Goto>(["complete"], { goto: StepName })),
    minConfidence: Type.Optional(
      Type.Number({ minimum: 0, maximum: 1, description: "The least `confidence` in the output." }),
    ),
    onUncertain: Type.Optional(
      policy<"escalate" | "escalateTier" | Goto>(["escalate", "escalateTier"], { goto: StepName }),
    ),
    compensate: Type.Optional({
      ...SideAction,
      description: "Undoes the step if the execution fails or is cancelled.",
    }),
  },
  closed,
);
export interface StepDefinition extends Static<typeof Step> {}
