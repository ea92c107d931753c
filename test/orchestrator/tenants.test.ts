import { BOTH_SERVICES, describeApi } from "@waybill/host";
import { expect, test } from "vitest";
import { consoleRoutes } from "../../packages/console/index.ts";
import { follow, hintsOf, NEVER, newHolder, populate, strictServer, succeed, V1 } from "../console/tenant.ts";
import { command, eventFor, eventually } from "../support/index.ts";

const ROUTES = [
  ...Object.entries(describeApi(BOTH_SERVICES).paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => ({
      method: method.toUpperCase(),
      path,
      operation: operationId,
    })),
  ),
  ...consoleRoutes,
  // These show only OpenSOP processes, so sop/api.test.ts tries them with one.
].filter(({ path }) => !path.startsWith("/sop"));

const STREAMS = ["streamEvents", "streamChanges", "openMcpSse"];
const MCP = { "content-type": "application/json", accept: "application/json, text/event-stream" };
const rpc = (method, params) => ({ jsonrpc: "2.0", id: 1, method, params });

/** What a path's parameter is, by the segment before it. */
function parametersOf(theirs) {
  const { name, execution, task, delivery } = theirs;
  return {
    executions: execution,
    tasks: task,
    answer: task,
    deliveries: delivery,
    outbox: delivery,
    workflows: name,
    runs: theirs.runId,
    schedules: theirs.schedule,
    subscriptions: theirs.subscription,
    secrets: theirs.secret,
    workers: theirs.worker,
    correlations: theirs.correlationId,
    webhooks: theirs.tenant,
    [theirs.tenant]: name,
    signals: "go",
    steps: "ask",
    actions: "core.echo",
  };
}

/**
 * How the stranger calls each route, aiming at the other tenant's records. A route with a parameter must answer 404,
 * and a GET with none 200, unless its row says otherwise. Every route but a GET needs a row.
 */
function casesOf(theirs, sessions) {
  const { tenant, name, execution, held, url } = theirs;
  const sent = command("core.echo", {}, { tenant });
  const target = `trn:openact:${tenant}:workflow/${name}`;
  const session = { ...MCP, "mcp-session-id": sessions.http };
  const link = `?tenant=${tenant}&as=operator&token=guess`;
  const plain = `cancelRun heartbeatRun deleteSecret cancelExecution pauseExecution resumeExecution retryExecution
    signalExecution skipStep setContext startExecution pauseSchedule resumeSchedule deleteSchedule pauseSubscription
    resumeSubscription rotateSubscriptionSecret deleteSubscription redriveDelivery redriveOutboxDelivery`;
  return {
    ...Object.fromEntries(plain.split(/\s+/).map((operation) => [operation, { body: {} }])),
    completeRun: { body: { status: "succeeded" } },
    addSteps: { body: { steps: [{ id: "more", set: 1 }] } },
    supplyOutput: { body: { output: 1 } },
    resolveTask: { body: { choice: "yes" } },
    changeSchedule: { body: { paused: true } },
    changeSubscription: { body: { paused: true } },
    replaySubscription: { body: { after: "oldest" } },
    createSchedule: { body: { workflow: name, cron: NEVER }, status: 404 },
    redriveDeliveries: { body: { subscriptionId: theirs.subscription }, status: 200 },
    listDeliveries: { query: `?subscriptionId=${theirs.subscription}` },
    listTasks: { query: `?execution=${execution}` },
    listEvents: { query: "?after=oldest" },
    getAction: { status: 200 },

    // Envelopes name their tenant.
    executeAction: { path: `${V1}/actions/${sent.target}/execute`, body: sent, status: 403 },
    executeActions: { body: { commands: [{ command: sent }] }, status: 200 },
    executeWorkflow: { path: `${V1}/workflows/${target}/execute`, body: { ...sent, target }, status: 403 },
    receiveEvents: {
      body: { events: [{ event: eventFor(sent, "succeeded", {}, { runId: theirs.runId }) }] },
      status: 403,
    },
    receiveEvent: { body: eventFor(sent, "succeeded", {}, { runId: theirs.runId }), status: 403 },

    // A token is no signature.
    showTaskPage: { query: link, status: 401 },
    submitTaskPage: { query: link, body: "choice=yes", status: 401 },
    receiveWebhook: { body: {}, status: 401 },
    receiveSlackInteraction: { body: "payload={}", status: [401, 404] },

    postMcp: { headers: session, body: rpc("ping"), status: 404 },
    listenMcp: { headers: session, status: 404 },
    endMcpSession: { headers: session, status: 404 },
    postMcpSse: { query: `?sessionId=${sessions.sse}`, headers: MCP, body: rpc("ping"), status: 404 },

    // These work, in the stranger's own tenant, even with the other's names.
    pollWorker: {
      body: { ...theirs.poll, holding: [held] },
      headers: { prefer: "wait=0" },
      status: 200,
    },
    checkpointWorker: {
      body: { checkpoints: [{ ...held, reports: [{ type: "return", output: 1 }] }] },
      status: 200,
    },
    removeWorker: { status: 200 },
    redriveOutbox: { status: 200 },
    signIn: { status: 201 },
    signOut: { status: 200 },
    createSubscription: { body: { url: new URL(url).origin, paused: true }, status: 201, last: true },
    setSecret: { body: { value: "another value" }, status: 200, last: true },
    registerWorkflow: { body: { name, steps: [{ id: "other", set: 1 }] }, status: 201, last: true },
    registerCodeWorkflow: {
      body: { name: `${theirs.mark}_code`, description: "Other" },
      status: 201,
      last: true,
    },
  };
}

function requestsAt(theirs, sessions) {
  const [cases, parameters] = [casesOf(theirs, sessions), parametersOf(theirs)];
  const requests = ROUTES.filter(({ operation }) => !STREAMS.includes(operation)).map(
    ({ method, path, operation }) => {
      expect(method === "GET" || operation in cases, `${operation} needs a row in casesOf`).toBe(true);
      const filled = path.split("/").reduce((before, segment) => {
        const value = segment.startsWith("{") ? parameters[before.split("/").at(-1)] : segment;
        expect(value, `${operation} needs its ${segment} in parametersOf`).toBeDefined();
        return `${before}/${value}`;
      });
      const { query = "", ...row } = cases[operation] ?? {};
      return { operation, method, path: filled + query, status: path.includes("{") ? 404 : 200, ...row };
    },
  );
  // Those that make a namesake come after those that must find none.
  return requests.toSorted((a, b) => Number(a.last ?? 0) - Number(b.last ?? 0));
}

async function mcpSessionsOf(owner) {
  const hello = {
    protocolVersion: "2025-06-18",
    capabilities: {},
    clientInfo: { name: "test", version: "1" },
  };
  const { headers } = await owner.post("/mcp", rpc("initialize", hello), MCP);
  const stream = await follow(`${owner.url}/sse`, owner.headers);
  const sse = await eventually(() => /sessionId=([^\s&]+)/.exec(stream.text)[1]);
  expect(headers["mcp-session-id"]).toBeTruthy();
  return { http: headers["mcp-session-id"], sse };
}

test("a tenant's token sees and changes nothing of another tenant's, on any route or stream", async () => {
  const api = await strictServer({ lease: 600_000 });
  const [owner, stranger] = [await newHolder(api, "acme"), await newHolder(api, "rival")];
  const posing = { ...stranger.headers, "x-tenant": "acme" };
  const streams = {
    streamEvents: await follow(`${api.url}${V1}/events/stream?after=oldest`, posing),
    streamChanges: await hintsOf(api.url, posing),
    openMcpSse: await follow(`${api.url}/sse`, posing),
  };
  expect(Object.keys(streams)).toEqual(STREAMS);
  const ownHints = await hintsOf(api.url, owner.headers);
  const theirs = await populate(owner, "acme", "zebra");
  await expect
    .poll(ownHints.heard)
    .toEqual(expect.arrayContaining(["executions", "runs", "deliveries", "workers"]));
  expect(streams.streamChanges.heard()).toEqual([]);

  const requests = requestsAt(theirs, await mcpSessionsOf(owner));
  const reads = requests.filter(
    ({ method, operation }) =>
      method === "GET" && !["listenMcp", "showTaskPage", "getOverview"].includes(operation),
  );
  const bare = ({ path }) => (path.includes("after=") ? path : path.split("?")[0]);
  const ownersView = async () => {
    const view = {};
    for (const read of reads) view[read.operation] = await succeed(owner.get(bare(read)));
    return view;
  };
  // The owner finds every record, so the stranger's 404s are not for want of a good id.
  const before = await ownersView();
  for (const [operation, { items }] of Object.entries(before)) expect(items, operation).not.toEqual([]);

  const secrets = [theirs.mark, "acme", theirs.execution, theirs.runId, theirs.task, theirs.delivery];
  secrets.push(theirs.schedule, theirs.subscription, theirs.held.executionId);
  for (const read of reads) {
    const { text } = await stranger.get(bare(read), posing);
    for (const secret of secrets.filter((each) => !bare(read).includes(each)))
      expect.soft(text, read.operation).not.toContain(secret);
  }
  expect(await succeed(stranger.get(`${V1}/overview`, posing))).toMatchObject({
    runs: { total: 0 },
    deliveries: { total: 0 },
    outbox: { dead: 0 },
    breakers: [],
    workers: { connected: 0 },
  });
  for (const [name, args] of [
    ["get_execution", { id: theirs.execution }],
    ["query", { resource: "executions" }],
    ["control_execution", { id: theirs.execution, action: "cancel" }],
  ]) {
    const call = (caller, headers) =>
      caller.post("/mcp", rpc("tools/call", { name, arguments: args }), { ...MCP, ...headers });
    if (name !== "control_execution") expect((await call(owner)).text).toContain(theirs.name);
    expect((await call(stranger, posing)).text, name).not.toContain(theirs.mark);
  }

  for (const { operation, method, path, body, headers, status } of requests) {
    const reply = await stranger.send(method, path, body, { ...posing, ...headers });
    expect.soft([status].flat(), `${operation}: ${reply.text}`).toContain(reply.status);
    // A reply may repeat what it was sent, and the stranger's own lists what it has made.
    const told = JSON.stringify([path, body]);
    if (method !== "GET")
      for (const secret of secrets.filter((each) => !told.includes(each)))
        expect.soft(reply.text, operation).not.toContain(secret);
  }
  expect(await ownersView()).toEqual(before);

  // The streams were live all along: they carry the stranger's own news, and only that.
  await stranger.runToEnd({ name: "own", steps: [{ id: "one", set: 1 }] });
  await expect.poll(() => streams.streamEvents.text).toContain("waybill.execution.completed");
  await expect.poll(streams.streamChanges.heard).toContain("executions");
  for (const { text } of Object.values(streams))
    for (const secret of secrets) expect(text).not.toContain(secret);
});
