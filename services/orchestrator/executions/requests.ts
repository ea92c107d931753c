import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { EXECUTION_STATUSES } from "../engine/state.ts";

const closed = { additionalProperties: false };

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
    idempotencyKey: field.maybe(
      field.identifier("Starts of one workflow with the same key share one execution."),
    ),
    correlationId: field.maybe(
      field.identifier("Given to every command and event. Defaults to the execution's id."),
    ),
  },
  { title: "StartRequest", ...closed },
);

export const CancelRequest = Type.Object({ reason: field.maybe(Type.String({ maxLength: 2000 })) }, closed);

export const ExecutionsQuery = Type.Object(
  {
    workflow: Type.Optional(Type.String()),
    status: Type.Optional(field.oneOf(EXECUTION_STATUSES)),
    correlationId: Type.Optional(Type.String()),
    traceId: Type.Optional(Type.String()),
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
