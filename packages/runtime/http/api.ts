import type { HttpBindings } from "@hono/node-server";
import {
  excerpt,
  type JsonObject,
  mapValues,
  Problem,
  type SizeLimits,
  stringifyJson,
} from "@waybill/protocol";
import { type Context, Hono } from "hono";
import type { Caller } from "../access/caller.ts";
import type { Gate, HeaderReader } from "../access/gate.ts";
import type { Logger } from "../telemetry/log.ts";
import { parseBody, readBody } from "./body.ts";
import { preferredWaitMs } from "./prefer.ts";
import { type ApiRequest, type Dialect, METHODS, type Route } from "./route.ts";

const NOBODY = { name: "anonymous", tenant: null, scopes: [] };

/** A page's address may hold a secret, and its text comes from users. */
const PAGE_HEADERS = {
  "Content-Type": "text/html; charset=utf-8",
  "Content-Security-Policy":
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
};

type Env = { Bindings: HttpBindings };

export type Page = (request: Request) => Response | Promise<Response>;

/** The Hono application of one process: routes go in, and every refusal comes out as RFC 9457. */
export class Api {
  readonly app = new Hono<Env>({ strict: false });
  readonly #gate: Gate;
  readonly #limits: SizeLimits;
  readonly #refusals = new Map<string, Dialect<unknown>["refusal"]>();
  #browserPages: (request: Request) => Page | undefined = () => undefined;

  constructor(gate: Gate, limits: SizeLimits, log: Logger) {
    this.#gate = gate;
    this.#limits = limits;
    this.app.notFound((c) => this.#noRoute(c));
    this.app.onError((err, c) => {
      if (err instanceof Problem) return this.#refuse(c, err);
      log.error({ err, method: c.req.method, path: c.req.path }, "request failed");
      return this.#refuse(
        c,
        new Problem("INTERNAL", "Something went wrong. The server's log has the cause."),
      );
    });
  }

  mount<Service>(routes: Route<Service>[], service: Service): void {
    for (const route of routes) {
      if (route.dialect) this.#refusals.set(route.dialect.prefix, route.dialect.refusal);
      for (const path of [route.path, ...(route.aliases ?? [])]) {
        const pattern = path.replace(
          /\{(\w+)(\+?)\}/g,
          (_, name, greedy) => `:${name}${greedy ? "{.+}" : ""}`,
        );
        this.app.on(route.method, pattern, async (c) => {
          const { status, body, headers } = await route.handle(
            service,
            await this.#request(c, route, service),
          );
          if (route.html)
            return new Response(String(body), { status, headers: { ...PAGE_HEADERS, ...headers } });
          if (route.media)
            return new Response(body as string | Uint8Array | ReadableStream, { status, headers });
          return jsonResponse(status, body, { "Content-Type": "application/json", ...headers });
        });
      }
    }
  }

  /** A page that needs no token, such as a probe. It must show nothing of any tenant. */
  page(path: string, respond: Page): void {
    this.app.get(path, (c) => this.#show(c, this.#browserPages(c.req.raw) ?? respond));
  }

  /** Pages that are chosen by more than their path. One goes before a plain page or a 404, never before a route. */
  browserPages(choose: (request: Request) => Page | undefined): void {
    this.#browserPages = choose;
  }

  async #show({ req }: Context<Env>, respond: Page): Promise<Response> {
    // A probe must answer while the store is down, when it cannot be known whether a token exists.
    if (await this.#gate.isOpen().catch(() => false)) this.#gate.refuseForeign((name) => req.header(name));
    return respond(req.raw);
  }

  async #request<Service>(c: Context<Env>, route: Route<Service>, service: Service): Promise<ApiRequest> {
    const { incoming, outgoing } = c.env;
    const header = (name: string): string | undefined => incoming.headers[name]?.toString();
    const param = (name: string): string => c.req.param(name) ?? "";
    const secret = route.signedBy && c.req.query("token");
    const signed = secret ? await route.signedBy?.(service, param, secret) : undefined;
    return {
      caller: route.selfVerifying ? NOBODY : (signed ?? (await this.#identify(route, service, header))),
      param,
      header,
      headers: () => mapValues(incoming.headers, String),
      query: () => typedQuery(c.req.query(), route),
      bytes: () => readBody(incoming, this.#limits.maxBytes),
      json: async ({ empty, limits = this.#limits } = {}) => {
        const bytes = await readBody(incoming, limits.maxBytes);
        return bytes.length === 0 && empty !== undefined ? empty : parseBody(bytes, limits.maxDepth);
      },
      waitMs: () => preferredWaitMs(header("prefer")),
      signal: () => abandonment(outgoing),
    };
  }

  #identify<Service>({ dialect }: Route<Service>, service: Service, header: HeaderReader): Promise<Caller> {
    if (!dialect) return this.#gate.identify(header);
    return dialect.identify(service, header, (shown) => this.#gate.identify(shown));
  }

  #refuse({ req }: Context<Env>, problem: Problem, headers: Record<string, string> = {}): Response {
    const reply = this.#refusals.get(`/${req.path.split("/")[1]}`)?.(problem);
    if (!reply) return problemResponse(problem, headers);
    return jsonResponse(reply.status, reply.body, { "Content-Type": "application/json", ...headers });
  }

  #noRoute(c: Context<Env>): Response | Promise<Response> {
    const { req } = c;
    const allow = METHODS.filter((method) => this.app.router.match(method, req.path)[0].length > 0);
    const path = excerpt(req.path);
    if (allow.length === 0) {
      const page = this.#browserPages(req.raw);
      if (page) return this.#show(c, page);
      return this.#refuse(c, new Problem("NOT_FOUND", `There is no route ${path}. See /openapi.json.`));
    }
    const problem = new Problem(
      "METHOD_NOT_ALLOWED",
      `${path} takes ${allow.join(" or ")}, not ${req.method}.`,
    );
    return this.#refuse(c, problem, { Allow: allow.join(", ") });
  }
}

function abandonment(outgoing: HttpBindings["outgoing"]): AbortSignal {
  const controller = new AbortController();
  if (outgoing.destroyed || outgoing.socket?.destroyed) controller.abort();
  else outgoing.once("close", () => outgoing.writableFinished || controller.abort());
  return controller.signal;
}

function typedQuery<Service>(raw: Record<string, string>, route: Route<Service>): JsonObject {
  const given = Object.fromEntries(Object.entries(raw).filter(([, text]) => text !== ""));
  return mapValues(given, (text, name) =>
    route.query?.properties[name]?.type === "integer" && /^-?\d+$/.test(text) ? Number(text) : text,
  );
}

export function jsonResponse(
  status: number,
  body: unknown,
  headers: Record<string, string> = { "Content-Type": "application/json" },
): Response {
  return new Response(stringifyJson(body), { status, headers });
}

function problemResponse(problem: Problem, headers: Record<string, string> = {}): Response {
  return jsonResponse(problem.status, problem.toDocument(), {
    "Content-Type": "application/problem+json",
    ...(problem.status === 401 ? { "WWW-Authenticate": "Bearer" } : {}),
    ...(problem.status === 429 || problem.status === 503 ? { "Retry-After": "1" } : {}),
    ...headers,
  });
}
