import type { Json } from "./json.ts";

/** What is kept of a thrown error. */
export interface Thrown {
  name: string;
  message: string;
  code?: string | number;
  stack?: string;
  cause?: Thrown;
}

/** A failure as the API shows it. `thrown` is present if it began as an exception. */
export interface Failure {
  code: string;
  message: string;
  retryable: boolean;
  details?: unknown;
  stepId?: string;
  thrown?: Thrown;
}

/**
 * Makes `instanceof` hold for the errors of another copy of this package. A workflow from a library may
 * import its own, and must take the same branch whichever copy its worker is of.
 */
function shareAcrossCopies(kind: abstract new (...args: never[]) => Error, name: string): void {
  const brand = Symbol.for(`waybill.${name}`);
  Object.defineProperty(kind.prototype, brand, { value: true });
  Object.defineProperty(kind, Symbol.hasInstance, {
    value(this: typeof kind, value: unknown): boolean {
      return this === kind
        ? brand in Object(value)
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}

/** Throw it to fail a step or a workflow at once. Any error with `retryable: false` does the same. */
export class NonRetryableError extends Error {
  override readonly name: string = "NonRetryableError";
  readonly retryable = false;
  readonly code: string | undefined;
  readonly details: Json | undefined;

  constructor(
    message: string,
    { code, details, ...options }: ErrorOptions & { code?: string; details?: Json } = {},
  ) {
    super(message, options);
    this.code = code;
    this.details = details;
  }
}

/** A stored failure, as an error with the name, code, stack and cause of the one that was thrown. */
export class StoredError extends Error {
  readonly code: string | number;
  readonly retryable: boolean;
  readonly details: unknown;
  readonly failure: Failure;

  constructor(failure: Failure, ownName: string) {
    const { thrown } = failure;
    super(failure.message, thrown?.cause ? { cause: revived(thrown.cause) } : undefined);
    this.name = thrown?.name ?? ownName;
    if (thrown?.stack) this.stack = thrown.stack;
    this.code = thrown?.code ?? failure.code;
    this.retryable = failure.retryable;
    this.details = failure.details;
    this.failure = failure;
    Object.defineProperty(this, "failure", { enumerable: false });
  }
}

/** What a step rejects with once it has no attempts left: the same on the first run as on every replay. */
export class StepError extends StoredError {
  readonly stepId: string;

  constructor(failure: Failure, stepId: string) {
    super(failure, "StepError");
    this.stepId = stepId;
  }
}

/** What `result()` rejects with. */
export class ExecutionError extends StoredError {
  readonly executionId: string;
  readonly status: "failed" | "cancelled";
  /** The step at fault, if one was. */
  readonly stepId: string | undefined;

  constructor(failure: Failure, executionId: string, status: "failed" | "cancelled") {
    super(failure, "ExecutionError");
    this.executionId = executionId;
    this.status = status;
    this.stepId = failure.stepId;
  }
}

export interface Refusal {
  /** 0 if there was no reply. */
  status: number;
  code: string;
  detail: string;
  errors?: { path: string; message: string; hint?: string; line?: number; column?: number }[];
  [extra: string]: unknown;
}

/** A request that Waybill refused, or that never reached it (`UNREACHABLE`). Branch on `code`. */
export class ApiError extends Error {
  override readonly name: string = "ApiError";
  readonly status: number;
  readonly code: string;
  /** The whole RFC 9457 document. */
  readonly problem: Refusal;

  constructor(problem: Refusal, options?: ErrorOptions) {
    super(problem.detail, options);
    this.status = problem.status;
    this.code = problem.code;
    this.problem = problem;
  }

  /** Whether the same request may succeed later. */
  get transient(): boolean {
    return this.code === "UNREACHABLE" || this.status === 408 || this.status === 429 || this.status >= 500;
  }
}

for (const [name, kind] of Object.entries({ NonRetryableError, StepError, ExecutionError, ApiError }))
  shareAcrossCopies(kind, name);

function revived({ name, message, code, stack, cause }: Thrown): Error {
  const error = new Error(message, cause ? { cause: revived(cause) } : undefined);
  return Object.assign(
    error,
    { name, stack: stack ?? `${name}: ${message}` },
    code === undefined ? {} : { code },
  );
}
