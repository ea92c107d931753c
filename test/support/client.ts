import { request } from "undici";
import { expect, vi } from "vitest";
import { command } from "./envelopes.ts";

/** Calls the HTTP API. A string or a buffer is sent as it is; any other body as JSON. */
export function client(url, defaultHeaders = {}) {
  async function send(method, path, body, headers = {}) {
    const raw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await request(path.startsWith("http") ? path : url + path, {
      method,
      headers: { ...defaultHeaders, ...headers },
      body: raw ? body : JSON.stringify(body),
    });
    const text = await response.body.text();
    const isJson = /json/.test(response.headers["content-type"] ?? "");
    return {
      status: response.statusCode,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  const api = {
    url,
    send,
    get: (path, headers) => send("GET", path, undefined, headers),
    post: (path, body, headers) => send("POST", path, body, headers),
    /** The same server, as the holder of a token. */
    as: (token) => client(url, { ...defaultHeaders, authorization: `Bearer ${token}` }),

    execute: (envelope, headers) => api.post(`/actions/${envelope.target}/execute`, envelope, headers),
    perform: (action, input, overrides, headers) => api.execute(command(action, input, overrides), headers),
    run: async (runId) => (await api.get(`/api/v1/orchestrator/runs/${runId}`)).body,
    runs: async (query = "") => (await api.get(`/api/v1/orchestrator/runs?limit=1000&${query}`)).body.items,

    async register(workflow) {
      const reply = await api.post("/api/v1/workflows", workflow);
      expect(reply.status, reply.text).toBeLessThan(300);
      return reply.body;
    },
    /** Registers the workflow (YAML text or an object) and starts it. */
    async start(workflow, request = {}) {
      const { name } = await api.register(workflow);
      const reply = await api.post(`/api/v1/workflows/${name}/executions`, request);
      expect(reply.status, reply.text).toBe(202);
      return reply.body;
    },
    execution: async (id) => (await api.get(`/api/v1/executions/${id}`)).body,
    history: async (id) => (await api.get(`/api/v1/executions/${id}/history`)).body.items,
    async ended(id) {
      const { body } = await api.get(`/api/v1/executions/${id}`, { prefer: "wait=45" });
      expect(body.endedAt, `the execution is still ${body.status}`).toBeTruthy();
      return body;
    },
    runToEnd: async (workflow, request) => api.ended((await api.start(workflow, request)).id),
    /** The step once it matches. */
    step: (id, stepId, wanted) =>
      eventually(async () => {
        const step = (await api.execution(id)).steps.find((candidate) => candidate.id === stepId);
        expect(step).toMatchObject(wanted);
        return step;
      }),
  };
  return api;
}

/** Repeats the check until it stops throwing, and returns what it returned. */
export function eventually(check, timeout = 30_000) {
  return vi.waitFor(check, { timeout, interval: 20 });
}
