import type { Decision } from "../engine/decide.ts";

/** The decisions on one execution that share a commit. */
export interface Batch extends Decision {
  /** The worker that held the execution before them. */
  formerHolder?: string;
  /** Whether any entry is not of a worker's own making, so that no reply will tell the worker of it. */
  unprompted?: boolean;
}
