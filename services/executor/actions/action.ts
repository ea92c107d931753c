import type { Static, TSchema } from "@sinclair/typebox";
import type { FieldError, Json } from "@waybill/protocol";
import type { Clock, HttpClient } from "@waybill/runtime";
import type { RequestSpec } from "./http/spec.ts";

export interface CallbackUrls {
  completionUrl: string;
  heartbeatUrl: string;
}

export interface ActionContext {
  /** Aborts when the run is cancelled, times out, or passes to another process. */
  readonly signal: AbortSignal;
  runId: string;
  /** The same on every attempt of a step. */
  effectKey: string;
  traceparent: string;
  /** When the run was accepted, which is earlier than now if it is being run again. */
  acceptedAt: number;
  deadlineAt: number | null;
  /** What the run last parked with; null the first time. */
  checkpoint: Json;
  /** Only an external run has them. */
  callbacks: CallbackUrls | undefined;
  maxResultBytes: number;
  clock: Clock;
  http: HttpClient;
}

/** Returned by an external action to leave the run open. A parked run takes no memory. */
export class Parked {
  readonly checkpoint: Json;
  /** Whether the other system has just shown life, which counts as a heartbeat. */
  readonly alive: boolean;
  /** When to call `run` again, if at all. */
  readonly resumeAfterMs: number | undefined;

  constructor(checkpoint: Json, alive: boolean, resumeAfterMs?: number) {
    this.checkpoint = checkpoint;
    this.alive = alive;
    this.resumeAfterMs = resumeAfterMs;
  }
}

/** Work that happens in another system: it is answered with 202 at once and gets callback URLs. */
export interface ExternalJob<Input> {
  /** 0 means that only the deadline counts. */
  heartbeatTimeoutMs(input: Input): number;
  /** False if there is nothing to do but wait for the completion. */
  needsRun(input: Input): boolean;
  /** What to send if the run is cancelled or times out. */
  cancelRequest(input: Input, checkpoint: Json): RequestSpec | undefined;
}

export interface Action<Input = unknown> {
  /** Dotted, such as `core.echo`. */
  name: string;
  version: number;
  description: string;
  input: TSchema;
  output: TSchema;
  /** Whether it is safe to run again after a crash cut it off. */
  idempotent: boolean;
  external?: ExternalJob<Input>;
  /** Faults that the schema cannot express. Paths are relative to the input. */
  check?(input: Input): FieldError[];
  /** Throw a `FailureError` to fail in a known way. */
  run(input: Input, context: ActionContext): Promise<Json | Parked>;
}

/** The executor checks each input against `input` before the action sees it. */
export function defineAction<Schema extends TSchema>(
  action: Action<Static<Schema>> & { input: Schema },
): Action {
  return action;
}
