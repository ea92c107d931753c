import { type JsonObject, Problem } from "@waybill/protocol";
import {
  type ApiRequest,
  bodyLimits,
  bodyTooLarge,
  type Caller,
  parseBody,
  preferredWaitMs,
  type Reply,
  type Route,
  type Settings,
} from "@waybill/runtime";
import { mountServices } from "./api.ts";
import type { Services } from "./services.ts";

export interface LocalRequest {
  operation: string;
  params: Record<string, string>;
  query: JsonObject;
  /** By lower-case name. */
  headers: Record<string, string>;
  body: string | undefined;
  signal: AbortSignal | undefined;
}

export type LocalApi = (caller: Caller, request: LocalRequest) => Promise<Reply>;

/** The API without the socket: the same routes, by the names of their operations. A refusal is a thrown `Problem`. */
export function localApi(services: Services, settings: Settings): LocalApi {
  const handlers = new Map<string, (request: ApiRequest) => Promise<Reply>>();
  const mount = <Service>(routes: Route<Service>[], service: Service): void => {
    for (const route of routes) handlers.set(route.operation, (request) => route.handle(service, request));
  };
  mountServices({ mount }, services);

  return async (caller, { operation, params, query, headers, body = "", signal }) => {
    const handle = handlers.get(operation);
    if (!handle) throw new Problem("NOT_FOUND", `No service in this process has the operation ${operation}.`);
    const bytes = (maxBytes: number): Buffer => {
      const encoded = Buffer.from(body);
      if (encoded.length <= maxBytes) return encoded;
      throw bodyTooLarge(maxBytes);
    };
    return handle({
      caller,
      param: (name) => params[name] ?? "",
      header: (name) => headers[name],
      headers: () => headers,
      query: () => query,
      bytes: async () => bytes(settings.maxBodyBytes),
      json: async ({ empty, limits = bodyLimits(settings) } = {}) =>
        body === "" && empty !== undefined ? empty : parseBody(bytes(limits.maxBytes), limits.maxDepth),
      waitMs: () => preferredWaitMs(headers.prefer),
      signal: () => signal ?? new AbortController().signal,
    });
  };
}
