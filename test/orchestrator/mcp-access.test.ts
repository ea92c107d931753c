import { systemClock } from "@waybill/runtime";
import { expect, inject, test } from "vitest";
import {
  ADMIN,
  assignedTo,
  connect,
  HEADERS,
  INITIALIZE,
  overHttp,
  overSse,
  REVIEW,
  withTokens,
} from "../mcp/support.ts";
import { eventually, freePort, newStorage, serve } from "../support/index.ts";

const PING = { jsonrpc: "2.0", id: 1, method: "ping" };

async function secured(settings) {
  const api = await serve({ token: ADMIN, ...settings });
  const token = (name, scopes = ["*"], tenant = "acme") =>
    withTokens(api.storage, (tokens) => tokens.create({ name, scopes, tenant }));
  return { api, token };
}

test.each([overHttp, overSse])("tokens, scopes, tenants and assignees hold (%o)", async (over) => {
  const { api, token } = await secured();
  const join = async (...args) => connect(over(api.url, { token: (await token(...args)).token }));
  await expect(connect(over(api.url))).rejects.toThrow(/401|UNAUTHENTICATED/);
  const [ada, bo, reader, stranger] = [
    await join("ada"),
    await join("bo"),
    await join("reader", ["executions:read"]),
    await join("bo", ["*"], "other"),
  ];

  await ada.call("define_workflow", { definition: assignedTo("bo") });
  const { id, tasks, next } = await ada.call("run_workflow", { name: "aimed" });
  expect(next).toContain('"bo"');
  const answer = { id: tasks[0].id, choice: "yes" };
  await bo.notice({ type: "task.created", taskId: answer.id });
  expect(await ada.refusal("decide_task", answer)).toMatch(/^NOT_ASSIGNEE/);
  expect(await ada.refusal("decide_task", { ...answer, agent: "bo" })).toContain('cannot act as "bo"');
  await expect(connect(over(api.url, { token: (await token("cy")).token, agent: "bo" }))).rejects.toThrow(
    /403|cannot act/,
  );
  const named = await connect(over(api.url, { token: ADMIN, tenant: "acme", agent: "di" }));
  expect(await named.refusal("decide_task", answer)).toMatch(/^NOT_ASSIGNEE/);

  expect(await reader.call("get_execution", { id })).toMatchObject({ status: "waiting", tasks: [] });
  for (const [tool, args] of [
    ["decide_task", answer],
    ["run_workflow", { name: "aimed" }],
    ["define_workflow", { definition: REVIEW, dryRun: true }],
    ...["audit", "actions", "events", "workflows"].map((resource) => ["query", { resource }]),
  ])
    expect(await reader.refusal(tool, args)).toMatch(/^MISSING_SCOPE/);
  for (const [tool, args] of [
    ["decide_task", answer],
    ["get_execution", { id }],
    ["read_value", { of: "execution", id }],
    ["draw", { execution: id }],
  ])
    expect(await stranger.refusal(tool, args)).toMatch(/^NOT_FOUND/);
  expect((await stranger.call("query", { resource: "audit" })).items).toEqual([]);

  expect((await bo.call("decide_task", { ...answer, reason: "Fine" })).output.decidedBy).toBe("bo");
  await ada.notice({ type: "execution.completed", executionId: id });
  expect([ada, bo, reader, stranger].map(({ notices }) => notices.length)).toEqual([1, 1, 0, 0]);
  expect((await ada.call("query", { resource: "audit", execution: id })).items).toMatchObject([
    { actor: "bo", action: "task.resolved", stepId: "ask", details: { choice: "yes", reason: "Fine" } },
    { actor: "ada", action: "execution.started" },
  ]);
});

test("a session is its caller's, and ends with the token", async () => {
  const { api, token } = await secured();
  const [mine, theirs] = [await token("ada"), api.as((await token("bo")).token)];
  const http = await connect(overHttp(api.url, { token: mine.token }));
  const sse = await connect(overSse(api.url, { token: mine.token }));
  const session = { ...HEADERS, "mcp-session-id": http.transport.sessionId };
  for (const method of ["POST", "GET", "DELETE"])
    expect((await theirs.send(method, "/mcp", method === "POST" ? PING : undefined, session)).status).toBe(
      404,
    );
  expect((await theirs.post(sse.transport._endpoint.href, PING)).status).toBe(404);

  await withTokens(api.storage, (tokens) => tokens.revoke(mine.id));
  for (const agent of [http, sse]) {
    await agent.notice({ type: "stream.ended", code: "UNAUTHENTICATED" });
    await eventually(() => expect(agent.client.ping()).rejects.toThrow("UNAUTHENTICATED"));
  }
});

test("sessions are bounded, and expire", async () => {
  let ahead = 0;

  const platform = { clock: { ...systemClock, now: () => Date.now() + ahead } };
  const api = await serve({ mcpMaxSessions: 2, retention: 1000 }, { platform });
  const open = async () => {
    ahead += 1000;
    return (await api.post("/mcp", INITIALIZE, HEADERS)).headers["mcp-session-id"];
  };
  const ping = async (id) => (await api.post("/mcp", PING, { ...HEADERS, "mcp-session-id": id })).status;
  const ids = [await open(), await open(), await open()];
  expect(await Promise.all(ids.map(ping))).toEqual([404, 200, 200]);
  await api.send("DELETE", "/mcp", undefined, { "mcp-session-id": ids[1] });
  expect(await ping(ids[1])).toBe(404);

  await api.runToEnd({ name: "one", steps: [{ id: "a", set: 1 }] });
  ahead += 25 * 3600_000;
  expect(await ping(ids[2])).toBe(404);
  await eventually(async () => {
    expect(await api.storage.rows("orchestrator", "SELECT id FROM mcp_sessions")).toEqual([]);
    expect((await api.get("/api/v1/audit")).body.items).toMatchObject([{ action: "workflow.registered" }]);
  });

  const [first] = [await connect(overSse(api.url)), await connect(overSse(api.url))];
  await expect(connect(overSse(api.url))).rejects.toThrow("429");
  await first.client.close();
  await eventually(() => connect(overSse(api.url)));
});

test("a session outlasts a restart, and then hears what it missed, once", async () => {
  const [storage, port] = [await newStorage(), Number(await freePort())];
  const first = await serve({ port }, { storage });
  const reconnectionOptions = { maxRetries: 100 };
  const agent = await connect(overHttp(first.url, { agent: "bo" }, { reconnectionOptions }));
  await agent.client.setLoggingLevel("notice");
  await first.register(assignedTo("bo"));
  const before = await agent.call("run_workflow", { name: "aimed" });
  await agent.notice({ executionId: before.id });
  await first.stop();

  const elsewhere = await serve({}, { storage });
  await elsewhere.post(`/api/v1/tasks/${before.tasks[0].id}/resolve`, { choice: "no" });
  const missed = await elsewhere.start(assignedTo("bo"));
  await elsewhere.stop();

  await serve({ port }, { storage });
  await agent.notice({ executionId: missed.id });
  expect(agent.notices.map(({ type }) => type)).toEqual(["task.created", "task.created"]);
  expect((await agent.call("get_execution", { id: before.id })).status).toBe("completed");
});

test.runIf(inject("postgresUrl"))("each request of a session may go to another replica", async () => {
  const storage = await newStorage();
  const replicas = [await serve({}, { storage }), await serve({}, { storage })];
  let turn = 0;
  const inTurn = (_url, init) => fetch(`${replicas[turn++ % 2].url}/mcp`, init);
  const agent = await connect(overHttp(replicas[0].url, {}, { fetch: inTurn }));
  await agent.call("define_workflow", { definition: REVIEW });
  // A round has three requests, so the second begins on the other replica.
  for (const name of ["ada", "bo"]) {
    const { id, tasks } = await agent.call("run_workflow", { name: "review", agent: name });
    await agent.notice({ taskId: tasks[0].id, agent: name });
    const waiting = agent.call("get_execution", { id, wait: 60, until: "end" });
    await agent.call("decide_task", { id: tasks[0].id, choice: "approve", agent: name });
    expect((await waiting).output.by).toBe(name);
    await agent.notice({ type: "execution.completed", executionId: id });
  }
  expect(agent.notices).toHaveLength(4);
});
