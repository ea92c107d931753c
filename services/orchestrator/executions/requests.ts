import { Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { EXECUTION_STATUSES } from "../engine/state.ts";

export const StartRequest = Type.Object(
  {
    input: Type.Optional(
      field.anyJson({ description: "Checked against the workflow's `inputs`. Defaults to {}." }),
    ),
    version: Type.Optional(
      Type.Unsafe<string | number | null>({
        type: ["string", "number", "null"],
        description: "Defaults to the latest.",
      }),
    ),
    metadata: Type.Optional(
      field.anyObject({ description: "Kept with the execution, and read as `execution.metadata`." }),
    ),
    idempotencyKey: field.maybe(
      field.identifier("Starts of one workflow with the same key share one execution."),
    ),
    correlationId: field.maybe(
      field.identifier("Given to every command and event. Defaults to the execution's id."),
    ),
    startAt: field.maybe(field.time({ description: "The execution is pending until then." })),
    deadline: field.maybe(field.time({ description: "The execution fails if it has not ended by then." })),
  },
  { title: "StartRequest", ...closed },
);

const reason = field.maybe(Type.String({ maxLength: 2000, description: "For the history." }));
const force = field.maybe(
  Type.Boolean({ description: "Carry on even though completed steps have been compensated." }),
);

export const ReasonRequest = Type.Object({ reason }, closed);
export const RetryRequest = Type.Object({ force }, closed);
export const SkipRequest = Type.Object({ reason, force }, closed);
export const ContextRequest = field.anyObject({ description: "Keys to set. The others keep their values." });
export const StepsRequest = Type.Object(
  {
    steps: Type.Array(field.anyObject(), {
      minItems: 1,
      description: "As in a workflow file. They go after the last step.",
    }),
  },
  closed,
);

export const ExecutionsQuery = Type.Object(
  {
    workflow: Type.Optional(Type.String()),
    status: Type.Optional(field.oneOf(EXECUTION_STATUSES)),
    correlationId: Type.Optional(Type.String()),
    traceId: Type.Optional(Type.String()),
    parent: Type.Optional(Type.String({ description: "Only the children of this execution." })),
    ...field.pageFields,
  },
  closed,
);

export const HistoryQuery = Type.Object(
  {
    limit: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 1000, description: "Entries in a page (1000)." }),
    ),
    cursor: Type.Optional(
      Type.String({ pattern: "^\\d{1,15}$", description: "The `seq` to continue after." }),
    ),
  },
  closed,
);
