export { paginate } from "./client/pages.ts";
export { buildCommand, type CommandOptions } from "./parties/command.ts";
export { VerificationError, verifyEvent } from "./parties/event.ts";
export type { HeadersLike } from "./parties/headers.ts";
export { ExternalJob, type JobOptions, type JobProgress, type JobUrls } from "./parties/job.ts";
