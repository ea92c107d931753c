import { type Static, Type } from "@sinclair/typebox";
import { Failure } from "./failure.ts";
import { anyJson, anyObject, closed, duration, identifier, oneOf, time } from "./fields.ts";
import { SecretReference } from "./secret-references.ts";
import { ACTION_NAME_PATTERN } from "./trn.ts";

// What a worker and the orchestrator say to each other. Any request may be sent again.

const count = (description: string): ReturnType<typeof Type.Integer> =>
  Type.Integer({ minimum: 0, description });

export const Retry = Type.Object(
  {
    max: Type.Integer({ minimum: 0, description: "Attempts after the first." }),
    backoff: Type.Optional(oneOf(["constant", "linear", "exponential"], { default: "exponential" })),
    delay: Type.Optional(duration({ default: "1s", description: "The wait before the first retry." })),
    maxDelay: Type.Optional(duration({ description: "The longest wait: an hour, or `delay` if longer." })),
  },
  { ...closed, hint: "For example: retry: { max: 3, delay: 1s }" },
);
export type Retry = Static<typeof Retry>;

/** A step that a function asks for. It is stored as it is sent. */
export const Declaration = Type.Object(
  {
    kind: oneOf(["run", "action", "workflow", "sleep", "signal", "task"]),
    action: Type.Optional(Type.String({ pattern: ACTION_NAME_PATTERN, hint: "Name one, such as http.get." })),
    workflow: Type.Optional(Type.String({ pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$" })),
    version: Type.Optional(Type.String({ pattern: "^[A-Za-z0-9][A-Za-z0-9._+-]{0,63}$" })),
    signal: Type.Optional(Type.String()),
    until: Type.Optional(
      Type.String({ description: "A duration or a time: a sleep's end, a child's start." }),
    ),
    input: Type.Optional(anyJson({ description: "For a task: its title and its other fields." })),
    secrets: Type.Optional(Type.Array(SecretReference, { maxItems: 1000 })),
    form: Type.Optional(anyObject()),
    notify: Type.Optional(Type.String({ minLength: 1 })),
    remindAfter: Type.Optional(duration()),
    wait: Type.Optional(Type.Boolean()),
    timeout: Type.Optional(duration()),
    retry: Type.Optional(Retry),
    delivery: Type.Optional(oneOf(["at-least-once", "at-most-once"])),
  },
  closed,
);
export type Declaration = Static<typeof Declaration>;

/** What must stay the same for a replayed step to be the one in the history. */
export function signatureOf({ kind, action, workflow, signal }: Declaration): string {
  const subject = action ?? workflow ?? signal;
  return subject === undefined ? kind : `${kind} ${subject}`;
}

/** A dot would make it the path of a nested step. */
const StepId = Type.String({ pattern: "^[^.\\p{Cc}\\p{Cs}]{1,256}$" });
const attempt = Type.Integer({ minimum: 1 });

/** What has happened in a function. */
export const Report = Type.Union([
  Type.Object({
    type: Type.Literal("start"),
    step: StepId,
    attempt,
    declaration: Type.Optional({ ...Declaration, description: "Left out, a `run` with no options." }),
  }),
  Type.Object({ type: Type.Literal("output"), step: StepId, attempt, output: anyJson() }),
  Type.Object({ type: Type.Literal("error"), step: StepId, attempt, error: Failure }),
  Type.Object({ type: Type.Literal("return"), output: anyJson() }),
  Type.Object({
    type: Type.Literal("throw"),
    error: Failure,
    step: Type.Optional({ ...StepId, description: "The step whose error it is." }),
    retry: Type.Optional(Retry),
  }),
  Type.Object({
    type: Type.Literal("release"),
    seen: count("The function has acted on all up to this `seq`."),
  }),
  Type.Object({ type: Type.Literal("mismatch"), message: Type.String({ maxLength: 2000 }) }),
]);
export type Report = Static<typeof Report>;

const leaseFields = {
  executionId: identifier("An execution that the worker holds."),
  fence: count("From its assignment. A write with an older one changes nothing."),
  seen: count("The `seq` of the last update."),
};

export const Holding = Type.Object(leaseFields);
export type Holding = Static<typeof Holding>;

export const Checkpoint = Type.Object({ ...leaseFields, reports: Type.Array(Report) });
export type Checkpoint = Static<typeof Checkpoint>;

export const CheckpointRequest = Type.Object(
  { checkpoints: Type.Array(Checkpoint, { maxItems: 10_000 }) },
  { title: "CheckpointRequest" },
);

export const StepNews = Type.Object({
  id: Type.String(),
  seq: count("Of its last change. Outcomes reach the function in this order."),
  signature: Type.String(),
  status: oneOf(["open", "ready", "completed", "failed"], { description: "`ready`: run its next attempt." }),
  attempts: Type.Integer(),
  output: Type.Optional(anyJson()),
  error: Type.Optional(Failure),
  wakeAt: Type.Optional(time()),
});
export type StepNews = Static<typeof StepNews>;

/** An execution as its worker must know it, with the steps that have changed since `seen`. */
export const Update = Type.Object({
  executionId: Type.String(),
  fence: Type.Integer(),
  seq: Type.Integer(),
  status: oneOf(["held", "paused", "over"], { description: "`over`: it has ended, or is another's." }),
  error: Type.Optional({ ...Failure, description: "Why it ended." }),
  attemptsLeft: Type.Integer(),
  steps: Type.Array(StepNews),
});
export type Update = Static<typeof Update>;

export const CheckpointReply = Type.Object({ updates: Type.Array(Update) }, { title: "CheckpointReply" });
export type CheckpointReply = Static<typeof CheckpointReply>;

export const Assignment = Type.Object({
  ...Update.properties,
  workflow: Type.String(),
  version: Type.String(),
  input: anyJson(),
  tenant: Type.String(),
  correlationId: Type.String(),
  traceparent: Type.String(),
  attempt: count("Of the whole function, from 1."),
  losses: count("How many workers in a row have vanished while they held it."),
});
export type Assignment = Static<typeof Assignment>;

export const PollRequest = Type.Object(
  {
    name: identifier("For people, such as the host's name."),
    workflows: Type.Array(
      Type.Object({ name: identifier("A code workflow."), level: count("From its registration.") }),
      { maxItems: 1000 },
    ),
    concurrency: count("How many executions it runs at once."),
    slots: count("How many more it can take."),
    holding: Type.Array(Holding, { description: "Any other claim of this worker's is taken back." }),
    serial: Type.Optional(count("Higher in each poll, so that a late one takes back no claim made since.")),
    embedded: Type.Optional(Type.Boolean({ description: "It lives and dies with the orchestrator." })),
  },
  { title: "PollRequest" },
);
export type PollRequest = Static<typeof PollRequest>;

const Limits = Type.Object({ maxBytes: Type.Integer(), maxDepth: Type.Integer() });

export const PollReply = Type.Object(
  {
    assignments: Type.Array(Assignment),
    updates: Type.Array(Update),
    limits: Type.Object({ input: Limits, result: Limits }),
    leaseMs: count("The worker loses its executions unless it polls again within this time."),
  },
  { title: "PollReply" },
);
export type PollReply = Static<typeof PollReply>;
