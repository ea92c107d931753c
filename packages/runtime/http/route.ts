import type { TObject, TSchema } from "@sinclair/typebox";
import type { CommandReply, Json, JsonObject, Problem, SizeLimits } from "@waybill/protocol";
import type { Caller } from "../access/caller.ts";
import type { HeaderReader } from "../access/gate.ts";

export const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

export interface ApiRequest {
  caller: Caller;
  param(name: string): string;
  header(name: string): string | undefined;
  /** By lower-case name. */
  headers(): Record<string, string>;
  /** The query string, with numbers where the route's `query` schema has them. */
  query(): JsonObject;
  /** `empty` is the value of a request with no body; without it, a body is required. */
  json(options?: { empty?: Json; limits?: SizeLimits }): Promise<Json>;
  bytes(): Promise<Uint8Array>;
  /** From the `Prefer` header. */
  waitMs(): number | undefined;
  /** Aborts if the caller goes away before the reply is complete. */
  signal(): AbortSignal;
}

export interface Reply {
  status: number;
  body: unknown;
  headers?: Record<string, string>;
}

/** How another system's API, served under `prefix`, takes its token and words its refusals. */
export interface Dialect<Service> {
  prefix: string;
  /** `gate` finds the caller as it does for any route, from the headers that it is shown. */
  identify(
    service: Service,
    header: HeaderReader,
    gate: (header: HeaderReader) => Promise<Caller>,
  ): Promise<Caller>;
  refusal(problem: Problem): Reply;
  refusalSchema: TSchema;
}

/**
 * One declaration gives both the handler and its OpenAPI entry. A handler only translates HTTP:
 * the operation that it calls checks the caller's rights and the input.
 */
export interface Route<Service> {
  method: (typeof METHODS)[number];
  /** `{name}` is one segment; `{name+}` may hold slashes. */
  path: string;
  /** Other paths that do the same. */
  aliases?: string[];
  operation: string;
  summary: string;
  query?: TObject;
  body?: { schema: TSchema; optional?: boolean; mediaTypes?: string[] };
  /** Whether the route takes `Prefer: wait=N`. */
  waits?: boolean;
  replies: Record<number, TSchema>;
  /** Replies with a page, whose `body` is its text. */
  html?: boolean;
  /** Replies with one of these media types, named in its `headers`. Its `body` is text, bytes or a stream. */
  media?: string[];
  /** Takes no token: the operation checks a signature instead, and its caller has no rights. */
  selfVerifying?: boolean;
  dialect?: Dialect<Service>;
  /** Accepts `?token=` in place of a bearer token. */
  signedBy?(service: Service, param: ApiRequest["param"], secret: string): Promise<Caller>;
  handle(service: Service, request: ApiRequest): Promise<Reply>;
}

export function ok(body: unknown): Reply {
  return { status: 200, body };
}

/** The reply to a command. `collection` is the path under which its run can be read. */
export function commandReply(
  { reply, replayed }: { reply: CommandReply; replayed: boolean },
  collection: string,
): Reply {
  const running = reply.status === "running";
  const headers = {
    ...(running ? { Location: `${collection}/${reply.runId}` } : {}),
    ...(replayed ? { "Idempotent-Replayed": "true" } : {}),
  };
  return { status: running ? 202 : 200, body: reply, headers };
}
