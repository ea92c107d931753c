import type { Static, TSchema } from "@sinclair/typebox";
import type { FieldError, Json, JsonObject } from "@waybill/protocol";
import type { Clock, EgressPolicy, HttpClient, Settings } from "@waybill/runtime";
import type { RequestSpec } from "./http/spec.ts";

export interface CallbackUrls {
  completionUrl: string;
  heartbeatUrl: string;
}

/** The secrets that a run has used. Each value is redacted from its result, its error and its log lines. */
export interface RunSecrets {
  /** Those that the action declares, by name. */
  readonly values: Readonly<Record<string, string>>;
  /** From the tenant's vault. */
  get(name: string): Promise<string>;
  /** A credential from the settings, with its `${{ secrets.X }}` and `${{ env.X }}` filled in. */
  credential(written: string): Promise<string>;
}

/** An event of the action's own, stored together with the run's success. */
export interface Emission {
  type: string;
  data: Json;
}

export interface ActionContext {
  /** Aborts when the run is cancelled, times out, or passes to another process. */
  readonly signal: AbortSignal;
  runId: string;
  tenant: string;
  /** The same on every attempt of a step. */
  effectKey: string;
  traceparent: string;
  /** Of the command. */
  extensions: JsonObject;
  /** When the run was accepted, which is earlier than now if it is being run again. */
  acceptedAt: number;
  deadlineAt: number | null;
  /** What the run last parked with; null the first time. */
  checkpoint: Json;
  /** Only an external run has them. */
  callbacks: CallbackUrls | undefined;
  maxResultBytes: number;
  secrets: RunSecrets;
  clock: Clock;
  /** Obeys the egress policy. For any other protocol, connect to an address from `egress.resolve`. */
  http: HttpClient;
  egress: EgressPolicy;
  log(level: "debug" | "info" | "warn" | "error", message: string, data?: Json): void;
  /** Returns the event's id. */
  emit(event: Emission): string;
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
  cancelRequest(input: Input, checkpoint: Json, secrets: RunSecrets["values"]): RequestSpec | undefined;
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
  /** It ends at once and changes nothing outside its run, so it may be performed before that is stored. */
  pure?: boolean;
  /** Why it is off, naming the setting that turns it on. Commands for it get 403. */
  disabled?: string;
  /** What a token needs besides `actions:execute`. */
  scopes?: string[];
  /** Read from the vault before each run. */
  secrets?: string[];
  /** It asks a model, and so takes `tier` and `placeholders`. */
  prompts?: boolean;
  external?: ExternalJob<Input>;
  /** For a schema that a user wrote: checks an input in place of `input`, and fills in its defaults. */
  accept?(input: Json): { value: Json; errors: FieldError[] };
  /** Faults that the schema cannot express. Paths are relative to the input. */
  check?(input: Input): FieldError[];
  /** The other system that a run depends on, such as an origin. Each has a circuit breaker. */
  destination?(input: Input, secrets: RunSecrets["values"]): string | undefined;
  /** Throw a `FailureError` to fail in a known way. */
  run(input: Input, context: ActionContext): Promise<Json | Parked>;
}

/** Actions that go together, and what they need from the settings. */
export type Family = (settings: Settings) => { actions: Action[]; close?(): Promise<void> };

/** The executor checks each input against `input` before the action sees it. */
export function defineAction<Schema extends TSchema>(
  action: Action<Static<Schema>> & { input: Schema },
): Action {
  return action;
}
