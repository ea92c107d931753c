import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, openApiDocument, silentLogger, systemPlatform } from "@waybill/runtime";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { consoleRoutes } from "../../../packages/console/index.ts";
import { TaskLinks } from "../../../services/orchestrator/tasks/links.ts";
import { strictServer } from "../../console/tenant.ts";
import { seeded } from "../../simulation/random.ts";
import { fence, NO_EGRESS } from "./fence.ts";
import { requestTo, routeOfTool, routesOf, sender } from "./requests.ts";
import { MCP_HEADERS, newWorld, rpc, SIGNING_SECRET } from "./world.ts";

// FUZZ_ROUNDS=20 runs longer. A fault names its seed, and FUZZ_SEED begins with that one.
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1);

/** After one of these has succeeded, the execution may have nothing left to give the next request. */
const USES_UP =
  /completeRun|cancel|resolve|submit|skip|supply|signal|callback|receiveEvent|slack|decide|control/i;
/** The stand-in refuses every event, so that there are dead letters to work on. */
const EXPECTED_ERROR = /^delivery is dead/;

const SETTINGS = {
  ...NO_EGRESS,
  breakerThreshold: 0,
  maxAttempts: 100,
  maxChildDepth: 3,
  lease: 600_000,
  mcpTools: "both",
  mcpMaxWait: 20,
  slackSigningSecret: SIGNING_SECRET,
};

const PAGES = ["/", "/openapi.json", "/healthz", "/readyz", "/metrics", "/{page}", "/console/{file}"].map(
  (path) => ({
    name: path,
    method: "GET",
    path,
    query: { properties: {} },
    headers: { accept: "text/html" },
    refusesWith: "application/problem+json",
  }),
);

function faultOf(route, { status, type, text }) {
  if (status === undefined || status >= 500) return "is no answer";
  if (/"code":\s*(-32603|"INTERNAL")/.test(text)) return "holds an internal error";
  if (status < 400 || type === route.refusesWith) return undefined;
  // MCP has JSON-RPC's refusals, and a task's page is for people.
  if (text.includes('"jsonrpc":"2.0"') || route.path.startsWith("/answer/")) return undefined;
  // A path that is no route's is in nobody's dialect, and what is not HTTP never gets as far as a route.
  if (type === "application/problem+json" || (text === "" && [400, 431].includes(status))) return undefined;
  return `is a refusal of type ${type}`;
}

async function taskLinksOf({ storage, url }) {
  const settings = { ...defaultSettings(), ...storage.settings };
  const stores = await openStores(["orchestrator"], "tool", settings, systemPlatform(silentLogger()));
  onTestFinished(() => closeStores(stores));
  return new TaskLinks(stores.orchestrator, () => url);
}

test("no malformed request gets a 5xx, hangs, or troubles the server", {
  timeout: ROUNDS * 90_000,
}, async () => {
  const refusedConnections = fence();
  const faults = new Map();
  let latest = "";
  const report = (fault, detail) =>
    faults.set(fault, faults.get(fault) ?? `${fault}: ${detail}, at ${latest}`);
  const write = (line) => {
    const { msg, err, kind, error } = JSON.parse(line);
    if (EXPECTED_ERROR.test(msg) && kind === "webhook") return;
    report(`The log has "${msg}" (${(err?.message ?? error)?.slice(0, 60)})`, err?.stack?.slice(0, 700));
  };
  const platform = { log: pino({ level: "error" }, { write }) };
  const api = await strictServer(SETTINGS, { platform, env: { HOOK: SIGNING_SECRET } });
  const [send, taskLinks] = [sender(api.url), await taskLinksOf(api)];

  const { text: listed } = await api.post("/mcp", rpc("tools/list"), MCP_HEADERS);
  const routes = [
    ...routesOf((await api.get("/openapi.json")).body),
    ...routesOf(openApiDocument("Console", "0", consoleRoutes)),
    ...JSON.parse(/^data: (.*)/m.exec(listed)[1]).result.tools.map(routeOfTool),
    ...PAGES,
  ].toSorted((a, b) => Number(a.method === "DELETE") - Number(b.method === "DELETE"));
  const neverAccepted = new Set(routes.map(({ name }) => name));

  for (let seed = FIRST_SEED; seed < FIRST_SEED + ROUNDS; seed++) {
    const world = await newWorld(api.url, `tenant${seed}`, taskLinks);
    for (const route of routes) {
      // Its own sequence, so that a new route changes what no other is sent.
      const random = seeded(
        [...route.name].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed),
      );
      const count = (route.body ? 12 : 5) * (/^execute|register|^start|postMcp$/i.test(route.name) ? 3 : 1);
      for (let left = count; left >= 0; left--) {
        const request = requestTo(route, world, random, left === 0 ? 0 : random.pick([1, 1, 1, 2]));
        const { authorization: _, ...headers } = request.headers;
        const shown = [request.path, JSON.stringify(headers), request.bytes.toString()];
        latest = `seed ${seed}, ${request.method} ${shown.map((part) => part.slice(0, 500)).join(" ")}`;
        const reply = await send(request);
        const fault = faultOf(route, reply);
        if (fault) report(`${route.name}: ${reply.status} ${fault}`, reply.text.slice(0, 300));
        if (!(reply.status < 400) || reply.text.includes('"isError":true')) continue;
        neverAccepted.delete(route.name);
        if (USES_UP.test(route.name)) await world.renew(route);
        // A damaged definition that was taken must also run, and be drawn.
        if (["registerWorkflow", "sopRegister"].includes(route.name)) {
          const path = `/api/v1/workflows/${JSON.parse(reply.text).name}`;
          await world.api.post(`${path}/executions`, {});
          await world.api.get(`${path}/diagram?format=svg`);
        }
      }
    }
  }

  expect((await api.runToEnd({ name: "after", steps: [{ id: "echo", action: "core.echo" }] })).status).toBe(
    "completed",
  );
  expect([...faults.values()].join("\n\n")).toBe("");
  expect(refusedConnections).toEqual([]);
  expect({}.polluted).toBeUndefined();

  // If this fails, requests are stopping at the first check: give world.ts a sample for these.
  expect(neverAccepted.size, [...neverAccepted].join(", ")).toBeLessThan(routes.length / 5);
});
