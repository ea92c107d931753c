import { type Static, Type } from "@sinclair/typebox";
import { anyJson, oneOf } from "./fields.ts";
import { ENDINGS, type Ending } from "./outcome.ts";

export const EndedReply = Type.Object(
  {
    status: oneOf(Object.keys(ENDINGS) as Ending[]),
    result: Type.Optional(anyJson({ description: "Present if the run succeeded." })),
    error: Type.Optional(anyJson({ description: "Present otherwise." })),
    runId: Type.String(),
    correlationId: Type.String(),
  },
  { title: "EndedReply" },
);
export type EndedReply = Static<typeof EndedReply>;

export const RunningReply = Type.Object(
  {
    status: Type.Literal("running"),
    phase: Type.Literal("running"),
    runId: Type.String(),
    correlationId: Type.String(),
    heartbeatTimeout: Type.Number({ description: "Seconds of silence after which the run times out." }),
    statusTtl: Type.Number({ description: "Seconds for which the run stays readable once it has ended." }),
    completionUrl: Type.Optional(Type.String({ description: "For an external run; needs no token." })),
    heartbeatUrl: Type.Optional(Type.String({ description: "For an external run; needs no token." })),
  },
  { title: "RunningReply" },
);
export type RunningReply = Static<typeof RunningReply>;

/** An executor's answer to a command: 200 if the run has ended, else 202. */
export type CommandReply = EndedReply | RunningReply;

export const RUNS_PATH = "/api/v1/orchestrator/runs";
export const EVENTS_PATH = "/api/v1/stepflow/events";
