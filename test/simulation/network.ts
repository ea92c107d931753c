import { Problem, parseJson, stringifyJson } from "@waybill/protocol";
import { LOCAL_CALLER, RequestTimedOut } from "@waybill/runtime";
import { preferredWaitMs } from "../../packages/runtime/http/prefer.ts";

const patterns = new Map();

function match(template, path) {
  if (!patterns.has(template)) {
    patterns.set(template, new RegExp(`^${template.replace(/\{(\w+)\+?\}/g, "(?<$1>[^/]+)")}$`));
  }
  const found = patterns.get(template).exec(path);
  return found && (found.groups ?? {});
}

/** Carries requests to the real route handlers, and drops, repeats, delays and so reorders them. */
export class Network {
  /** Host name to handler, for the parties outside Waybill. */
  outsiders = new Map();

  constructor(world) {
    this.world = world;
  }

  clientFor(clock) {
    const { time, random, faults } = this.world;
    const delay = () => (faults.strike("delay") ? random.between(100, 4000) : random.between(1, 10));
    const send = (request) =>
      new Promise((resolve, reject) => {
        const cancelTimeout = clock.after(Math.min(request.timeoutMs ?? Infinity, 6000), () =>
          reject(new RequestTimedOut("no answer")),
        );
        const answer = (settle) => (result) => {
          if (faults.strike("drop")) return;
          clock.after(delay(), () => {
            cancelTimeout();
            settle(result);
          });
        };
        request.signal?.addEventListener("abort", () => reject(request.signal.reason));
        const copies = faults.strike("drop") ? 0 : faults.strike("duplicate") ? 2 : 1;
        for (let copy = 0; copy < copies; copy++) {
          time.after(delay(), () => this.#arrive(request).then(answer(resolve), answer(reject)));
        }
      });
    return { send };
  }

  async #arrive(request) {
    const { url, method, body = "", signal } = request;
    const headers = Object.fromEntries(
      Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]),
    );
    const outsider = this.outsiders.get(url.host);
    const reply = await (outsider ?? this.#serve)({ url, method, headers, body, signal });
    this.world.note(() => `${method} ${url.href} ${body} -> ${reply.status} ${stringifyJson(reply.body)}`);
    this.world.witness.exchange(url, body, reply);
    return {
      status: reply.status,
      headers: { "content-type": "application/json", ...reply.headers },
      body: Buffer.from(stringifyJson(reply.body)),
    };
  }

  /** A load balancer in front of whichever replicas are up. */
  #serve = async ({ url, method, headers, body, signal }) => {
    const { processes, random, witness } = this.world;
    const process = random.pick(processes.filter(({ ready, roles }) => ready && roles.includes(url.host)));
    if (!process) throw new Error("connection refused");
    await process.sleep(0);
    for (const { route, service } of process.routes) {
      const params =
        route.method === method &&
        [route.path, ...(route.aliases ?? [])].map((path) => match(path, url.pathname)).find(Boolean);
      if (!params) continue;
      const request = {
        caller: { ...LOCAL_CALLER, name: headers.caller ?? "client" },
        param: (name) => decodeURIComponent(params[name]),
        header: (name) => headers[name],
        headers: () => headers,
        query: () =>
          Object.fromEntries(
            [...url.searchParams].map(([name, text]) => [name, name === "limit" ? Number(text) : text]),
          ),
        json: async ({ empty } = {}) => (body ? parseJson(body) : empty),
        bytes: async () => Buffer.from(body),
        waitMs: () => preferredWaitMs(headers.prefer),
        // A proxy may hide that the caller has given up.
        signal: () => (signal && random.chance(0.5) ? signal : new AbortController().signal),
      };
      return route.handle(service, request).catch((error) => {
        if (error instanceof Problem) return { status: error.status, body: error.toDocument() };
        witness.violation(`${method} ${url.pathname} threw ${error.stack}`);
        return { status: 500, body: null };
      });
    }
    throw new Error(`no route for ${method} ${url.pathname}`);
  };
}
