import { type Static, Type } from "@sinclair/typebox";

/** Every `code` that an error reply can carry, with its HTTP status and title. */
export const PROBLEMS = {
  MALFORMED_BODY: [400, "The body cannot be read"],
  UNAUTHENTICATED: [401, "A valid token is required"],
  BAD_SIGNATURE: [401, "The signature does not match"],
  MISSING_SCOPE: [403, "The token lacks a scope"],
  WRONG_TENANT: [403, "Another tenant"],
  ACTION_DISABLED: [403, "The action is off"],
  NOT_ASSIGNEE: [403, "The task is someone else's"],
  FOREIGN_ORIGIN: [403, "Foreign host or origin"],
  NOT_FOUND: [404, "Not found"],
  UNKNOWN_ACTION: [404, "Unknown action"],
  METHOD_NOT_ALLOWED: [405, "Method not allowed"],
  IDEMPOTENCY_CONFLICT: [409, "The id or key was used for another request"],
  VERSION_CONFLICT: [409, "The version exists with other content"],
  RUN_ENDED: [409, "The run has ended"],
  EXECUTION_ENDED: [409, "The execution has ended"],
  TASK_ENDED: [409, "The task has ended"],
  WRONG_STATE: [409, "Not possible in this state"],
  VAULT_LOCKED: [409, "The vault cannot be opened"],
  ALREADY_EXISTS: [409, "It exists already"],
  NOT_DEAD: [409, "The delivery is not dead"],
  CURSOR_EXPIRED: [410, "The events after the cursor are no longer kept"],
  TOO_LARGE: [413, "Too large"],
  INVALID_REQUEST: [422, "Invalid request"],
  INVALID_ENVELOPE: [422, "Invalid envelope"],
  UNSUPPORTED_VERSION: [422, "Unsupported schema version"],
  INVALID_INPUT: [422, "Invalid input"],
  INVALID_WORKFLOW: [422, "Invalid workflow"],
  LIMIT_EXCEEDED: [422, "A limit was reached"],
  OVERLOADED: [429, "Overloaded"],
  INTERNAL: [500, "Internal error"],
  STORE_UNAVAILABLE: [503, "The store is unavailable"],
  PLUGIN_UNAVAILABLE: [503, "The plugin has not started"],
  SHUTTING_DOWN: [503, "Shutting down"],
} as const satisfies Record<string, readonly [number, string]>;

export type ProblemCode = keyof typeof PROBLEMS;

const FieldError = Type.Object({
  path: Type.String({ description: "A JSON Pointer to the field." }),
  message: Type.String(),
  hint: Type.Optional(Type.String()),
  line: Type.Optional(Type.Integer()),
  column: Type.Optional(Type.Integer()),
});
export type FieldError = Static<typeof FieldError>;

export const ProblemDocument = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    code: Type.Unsafe<string>({ type: "string", enum: Object.keys(PROBLEMS) }),
    detail: Type.String(),
    errors: Type.Optional(Type.Array(FieldError)),
  },
  { title: "Problem", description: "An RFC 9457 problem. Branch on `code`." },
);
export type ProblemDocument = Static<typeof ProblemDocument>;

type Extras = { errors?: FieldError[] } & Record<string, unknown>;

/** A refusal that the caller can act on. Every front end shows it; the HTTP API sends it as RFC 9457. */
export class Problem extends Error {
  readonly code: ProblemCode;
  readonly extras: Extras;

  constructor(code: ProblemCode, detail: string, extras: Extras = {}, options?: ErrorOptions) {
    super(detail, options);
    this.code = code;
    this.extras = extras;
  }

  static ofFields(code: ProblemCode, errors: FieldError[]): Problem {
    const sentences = errors.slice(0, 3).map(({ path, message }) => `${path || "The body"} ${message}`);
    if (errors.length > 3) sentences.push(`and ${errors.length - 3} more`);
    return new Problem(code, `${sentences.join("; ")}.`, { errors });
  }

  get status(): number {
    return PROBLEMS[this.code][0];
  }

  /** Whether the same request may succeed later. */
  get transient(): boolean {
    return this.status === 429 || this.status >= 500;
  }

  toDocument(): ProblemDocument {
    return {
      type: `urn:waybill:problem:${this.code.toLowerCase().replaceAll("_", "-")}`,
      title: PROBLEMS[this.code][1],
      status: this.status,
      code: this.code,
      detail: this.message,
      ...this.extras,
    };
  }
}
