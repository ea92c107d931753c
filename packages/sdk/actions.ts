import type { Json } from "./json.ts";

export interface HttpRequest {
  url: string;
  method?: string;
  query?: Record<string, Json>;
  headers?: Record<string, string>;
  body?: Json;
  /** A duration such as "30s", or milliseconds. */
  timeout?: string | number;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string | string[]>;
  /** Parsed if it is JSON. */
  body: Json;
}

export interface ActionContext {
  /** Aborts when the run is cancelled or times out. Stop then: the result would be thrown away. */
  signal: AbortSignal;
  runId: string;
  tenant: string;
  /** The same on every attempt of a step. Pass it to whatever must not happen twice. */
  idempotencyKey: string;
  deadline: Date | undefined;
  /** From the tenant's vault. Its value is redacted from the result, the error and the log. */
  secret(name: string): Promise<string>;
  /** Obeys the egress policy and `signal`, and sends the idempotency key. Any status is returned, not thrown. */
  request(request: HttpRequest): Promise<HttpResponse>;
  log(level: "debug" | "info" | "warn" | "error", message: string, data?: Json): void;
}

export interface ActionDefinition<Input, Output> {
  /** Dotted, such as `crm.find-customer`. */
  name: string;
  /** 1 unless given. */
  version?: number;
  description?: string;
  /** JSON Schemas. The input's defaults apply. */
  input?: object;
  output?: object;
  /** Whether it is safe to run again after a crash cut it off. False unless given. */
  idempotent?: boolean;
  /** What a token needs besides `actions:execute`. */
  scopes?: string[];
  /** Names the other system that a run depends on, which gives it a circuit breaker. */
  destination?(input: Input): string | undefined;
  run(input: Input, context: ActionContext): Output | Promise<Output>;
}

/** Export the result from a module that the `actionModules` setting names. */
export function defineAction<Input = Json, Output = unknown>(
  action: ActionDefinition<Input, Output>,
): ActionDefinition<Input, Output> {
  return Object.assign({ [Symbol.for("waybill.action")]: true }, action);
}

/** Fails a run in a known way. Anything else that an action throws counts as retryable. */
export class ActionError extends Error {
  override readonly name = "ActionError";
  readonly code: string;
  readonly retryable: boolean;
  readonly details: Json | undefined;

  constructor(
    message: string,
    {
      code = "ACTION_FAILED",
      retryable = false,
      details,
    }: { code?: string; retryable?: boolean; details?: Json } = {},
  ) {
    super(message);
    this.code = code;
    this.retryable = retryable;
    this.details = details;
  }
}
