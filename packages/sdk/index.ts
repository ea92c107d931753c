export * from "./actions.ts";
export type { CallOptions, Client } from "./client/client.ts";
export type * as Api from "./client/generated.ts";
export { paginate } from "./client/pages.ts";
export {
  ApiError,
  ExecutionError,
  type Failure,
  NonRetryableError,
  type Refusal,
  StepError,
  type Thrown,
} from "./errors.ts";
export type { ExecutionHandle, ResultOptions } from "./handle.ts";
export type { Json, Stored } from "./json.ts";
export type * from "./options.ts";
export { buildCommand, type CommandOptions } from "./parties/command.ts";
export { VerificationError, verifyEvent } from "./parties/event.ts";
export type { HeadersLike } from "./parties/headers.ts";
export { ExternalJob, type JobOptions, type JobProgress, type JobUrls } from "./parties/job.ts";
export { Waybill } from "./waybill.ts";
export { type Secret, secret } from "./workflows/secret.ts";
export type * from "./workflows/step.ts";
export * from "./workflows/workflow.ts";
