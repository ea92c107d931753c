import { expect, test } from "vitest";
import { serve } from "../support/index.ts";
import { connect, overHttp, REVIEW } from "./support.ts";

async function setUp(settings, options) {
  const api = await serve(settings, options);
  return { api, agent: await connect(overHttp(api.url, { agent: "ada" })) };
}

test("the tools describe themselves, and the guide's example runs", async () => {
  const { agent } = await setUp();
  expect(agent.tools.map(({ name }) => name).join()).not.toContain("opcode");
  for (const tool of agent.tools) expect(tool.annotations.readOnlyHint, tool.name).toBeTypeOf("boolean");
  const { resources } = await agent.client.listResources();
  const [guide, schema] = await Promise.all(
    resources.map(async ({ uri }) => (await agent.client.readResource({ uri })).contents[0].text),
  );
  expect((await agent.call("query", { resource: "guide" })).item).toBe(guide);
  expect(await agent.call("query", { resource: "schema" })).toEqual({ item: JSON.parse(schema) });

  const { name } = await agent.call("define_workflow", { definition: /```yaml\n([^`]*)```/.exec(guide)[1] });
  expect((await agent.call("run_workflow", { name, input: { amount: 5 } })).output).toEqual({
    refunded: true,
  });
  await agent.call("define_workflow", {
    definition: `name: tell\nsteps:\n  - ${/`(\{id: tell.*)`/.exec(guide)[1]}`,
  });
  const { id } = await agent.call("run_workflow", { name: "tell" });
  await agent.notice({ type: "workflow.notify", message: "Half way", executionId: id });
});

test("a refusal says where, why and what to do", async () => {
  const { agent, api } = await setUp();
  const broken = "name: a\nsteps:\n  - id: one\n    action: core.ecko\n    retri: {}\n";
  const text = await agent.refusal("define_workflow", { definition: broken });
  expect(text).toMatch(
    /^INVALID_WORKFLOW[\s\S]*line 4, column \d+.*core\.echo[\s\S]*line 5.*retry[\s\S]*guide/,
  );
  const value = await agent.refusal("define_workflow", {
    definition: { name: "a", steps: [{ id: "b", sett: 1 }] },
  });
  expect(value).toContain("/steps/0/sett");
  expect(value).not.toContain("line");

  expect(await agent.call("define_workflow", { definition: REVIEW, dryRun: true })).toMatchObject({
    outcome: "valid",
  });
  expect((await api.get("/api/v1/workflows")).body.items).toEqual([]);
  for (const outcome of ["created", "unchanged"])
    expect(await agent.call("define_workflow", { definition: REVIEW })).toMatchObject({
      outcome,
      version: "1",
    });

  expect(await agent.refusal("run_workflow", { name: "review", inputs: {} })).toMatch(/\/inputs.*"input"/);
  expect(await agent.refusal("run_workflow", { name: "review", input: { amount: "x" } })).toContain(
    "/input/amount",
  );
  expect(await agent.refusal("run_workflow", { name: "nope" })).toMatch(/^NOT_FOUND.*\nquery/);
  expect(await agent.refusal("query", { resource: "history" })).toContain("/execution is required");
  expect(await agent.refusal("query", { resource: "tasks", actor: "a" })).toContain("not a filter of tasks");
  expect(await agent.refusal("draw", {})).toContain("either workflow");
  const { id, tasks } = await agent.call("run_workflow", { name: "review" });
  expect(await agent.refusal("control_execution", { id, action: "skip" })).toContain("/step is required");
  expect(await agent.refusal("decide_task", { id: tasks[0].id, choice: "aprove" })).toContain('"approve"');
  await agent.call("decide_task", { id: tasks[0].id, choice: "reject" });
  expect(await agent.refusal("decide_task", { id: tasks[0].id, choice: "approve" })).toMatch(/^TASK_ENDED/);
});

test("an agent supplies a step's output", async () => {
  const { agent } = await setUp();
  await agent.call("define_workflow", { definition: { name: "flow", steps: [{ id: "go", signal: "go" }] } });
  const { id } = await agent.call("run_workflow", { name: "flow" });
  const order = { id, action: "supply", step: "go", output: 7 };
  expect(await agent.call("control_execution", order)).toMatchObject({ status: "completed", output: 7 });
});

test("an agent steers and repairs executions, and the audit trail says so", async () => {
  const { agent, api } = await setUp();
  const steps = [
    { id: "go", signal: "go" },
    { id: "boom", action: "core.fail", with: { message: "No luck" } },
    { id: "more", signal: "more" },
  ];
  await agent.call("define_workflow", { definition: { name: "flow", steps }, agent: "author" });
  const run = await agent.call("run_workflow", { name: "flow", idempotencyKey: "k" });
  const { id } = run;
  expect(run).toMatchObject({
    signals: [{ executionId: id, stepId: "go", name: "go" }],
    next: expect.stringContaining("send_signal"),
  });
  expect(await agent.call("run_workflow", { name: "flow", idempotencyKey: "k" })).toMatchObject({
    id,
    replayed: true,
  });
  const control = (action, rest) => agent.call("control_execution", { id, action, ...rest });
  expect((await control("pause", { reason: "Lunch" })).status).toBe("paused");
  expect((await control("resume")).status).toBe("waiting");
  expect(await agent.call("send_signal", { id, name: "go", body: { a: 1 } })).toMatchObject({
    status: "failed",
    error: { message: "No luck", stepId: "boom" },
    steps: { go: { output: { a: 1 } } },
  });
  expect((await control("retry")).steps.boom).toMatchObject({ status: "failed", attempts: 2 });
  expect((await control("skip", { step: "boom" })).signals).toMatchObject([{ name: "more" }]);
  await control("set_context", { values: { b: 2 } });
  expect((await control("add_steps", { steps: [{ id: "last", set: 1 }] })).steps.last.status).toBe("pending");
  await api.post(`/api/v1/executions/${id}/cancel`, { reason: "Enough" });

  const { items } = await agent.call("query", { resource: "audit" });
  expect(items.map(({ actor, action }) => `${actor} ${action}`).reverse()).toEqual([
    "author workflow.registered",
    ...["started", "paused", "resumed"].map((what) => `ada execution.${what}`),
    ...["ada signal.sent", "ada execution.retried", "ada step.skipped", "ada execution.retried"],
    ...["ada context.set", "ada execution.extended", "anonymous execution.cancelled"],
  ]);
  expect(items[0]).toMatchObject({
    workflow: "flow",
    version: "1",
    executionId: id,
    details: { reason: "Enough" },
  });
  expect((await api.get("/api/v1/audit?actor=author")).body.items).toMatchObject([
    { executionId: null, version: "1" },
  ]);

  const found = async (args) => (await agent.call("query", args)).items;
  expect(await found({ resource: "executions", status: "cancelled" })).toMatchObject([{ id }]);
  expect((await found({ resource: "history", execution: id }))[0]).toMatchObject({ seq: 1, actor: "ada" });
  expect(await found({ resource: "events", types: "*.cancelled" })).toMatchObject([{ runId: id }]);
  expect((await found({ resource: "timeline", id })).map(({ kind }) => kind)).toContain("run");
  expect(await found({ resource: "schedules" })).toEqual([]);
  expect((await agent.call("query", { resource: "workflows", id: "flow" })).item.source).toContain("No luck");
});

test("a run stops waiting for a child's task, which goes to whoever started the parent", async () => {
  const { agent, api } = await setUp();
  await api.register(REVIEW);
  await api.register({ name: "parent", steps: [{ id: "child", workflow: "review" }] });
  const { id, tasks } = await agent.call("run_workflow", { name: "parent" });
  expect(tasks[0].executionId).not.toBe(id);
  await agent.notice({ taskId: tasks[0].id });
  const waiting = agent.call("get_execution", { id, wait: 60, until: "end" });
  await agent.call("decide_task", { id: tasks[0].id, choice: "approve" });
  expect((await waiting).output).toEqual({ choice: "approve", by: "ada" });
  await agent.notice({ type: "execution.completed", executionId: id });
  expect(agent.notices).toHaveLength(2);
});

test("actions are listed with their schemas, also those of an executor in another process", async () => {
  const executor = await serve({}, { services: ["executor"] });
  for (const { agent } of [
    await setUp(),
    await setUp({ executorUrl: executor.url }, { services: ["orchestrator"] }),
  ]) {
    const { items, nextCursor } = await agent.call("query", { resource: "actions" });
    expect([items.some(({ name }) => name === "http.get"), nextCursor]).toEqual([true, null]);
    const { item } = await agent.call("query", { resource: "actions", id: "core.sleep" });
    expect(item.inputSchema.required).toEqual(["ms"]);
    expect(await agent.refusal("query", { resource: "actions", id: "core.slep" })).toMatch(/^UNKNOWN_ACTION/);
  }
});

test("long results are cut and say so, and nothing is out of reach", async () => {
  const { agent, api } = await setUp({ mcpMaxResultChars: 5000, mcpMaxWait: 50 });
  const text = 'a "quoted" 😀 line\n'.repeat(1500);
  const steps = Array.from({ length: 40 }, (_, index) => ({ id: `s${index}`, set: "${{ inputs.text }}" }));
  const { id } = await api.runToEnd({ name: "long", steps }, { input: { text } });
  const shown = await agent.text("get_execution", { id });
  expect(shown.length).toBeLessThanOrEqual(5000);
  expect(JSON.parse(shown)).toMatchObject({
    stepsLeftOut: 10,
    cut: expect.arrayContaining([`/output had ${text.length} characters`]),
  });

  let whole = "";
  for (let offset = 0; offset !== null; ) {
    const piece = await agent.call("read_value", { of: "execution", id, path: "/steps/s3/output", offset });
    whole += piece.text;
    offset = piece.nextOffset;
  }
  expect(whole).toBe(text);
  expect(await agent.refusal("read_value", { of: "execution", id, path: "/outpt" })).toContain('"output"');

  const small = await api.runToEnd({ name: "many", steps }, { input: { text: "x".repeat(200) } });
  const seen = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await agent.call("query", { resource: "history", execution: small.id, cursor });
    expect(page.cut).toBeUndefined();
    seen.push(...page.items);
    cursor = page.nextCursor;
  }
  expect(seen).toEqual(await api.history(small.id));

  await api.register({ name: "nap", steps: [{ id: "a", sleep: "1h" }] });
  expect((await agent.call("run_workflow", { name: "nap", wait: 3600 })).status).toBe("waiting");
});

test("params that do not fit their method are the client's error, named by field", async () => {
  const api = await serve();
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  const call = { jsonrpc: "2.0", id: 7, method: "tools/call", params: { name: "query", arguments: [] } };
  const { text } = await api.post("/mcp", call, headers);
  expect(JSON.parse(/^data: (.*)/m.exec(text)[1])).toMatchObject({
    id: 7,
    error: { code: -32602, message: expect.stringMatching(/^params\.arguments: .*received array\.$/) },
  });
});
