import { expect, test } from "vitest";
import { eventually, serve } from "../support/index.ts";
import { connect, overSse } from "./support.ts";

async function setUp() {
  const agent = await connect(overSse((await serve({ mcpTools: "opcode" })).url));
  const define = (name, steps, rest) =>
    agent.call("opcode.define", { name, definition: { steps }, agent_id: "ada", ...rest });
  return {
    agent,
    define,
    run: (template_name, rest) => agent.call("opcode.run", { template_name, agent_id: "ada", ...rest }),
    status: (workflow_id) => agent.call("opcode.status", { workflow_id }),
    signal: (workflow_id, signal_type, rest) =>
      agent.call("opcode.signal", { workflow_id, signal_type, payload: {}, ...rest }),
    query: async (resource, filter) => (await agent.call("opcode.query", { resource, filter }))[resource],
  };
}

const hash = { id: "hash", action: "crypto.hash", params: { data: "${{ inputs.text }}" } };
const options = [{ id: "yes", description: "Do it" }, { id: "no" }];
const reasoning = (config) => ({
  id: "pick",
  type: "reasoning",
  config: { prompt_context: "Well?", options, ...config },
});

test("templates have versions, runs have OPCODE's shapes, and queries find them", async () => {
  const { agent, define, run, status, query } = await setUp();
  const names = ["run", "status", "signal", "define", "query", "diagram"].map((name) => `opcode.${name}`);
  expect(agent.tools.map(({ name }) => name)).toEqual(names);
  for (const version of ["v1", "v2", "v3"])
    expect(await define("my hash", [hash], { description: "Hashes" })).toEqual({ name: "my hash", version });
  await define("bad", [{ id: "stop", action: "workflow.fail", params: { reason: "No" } }], {
    agent_id: "bo",
  });

  const good = await run("my hash", { version: "v2", params: { text: "a" } });
  expect(good).toMatchObject({
    status: "completed",
    steps: { hash: { step_id: "hash", output: { algorithm: "sha256" } } },
  });
  const bad = await run("bad", { agent_id: "bo" });
  expect(bad).toMatchObject({
    status: "failed",
    error: { code: "NON_RETRYABLE", message: "No", step_id: "stop" },
  });
  const types = ["workflow_started", "step_started", "step_completed", "workflow_completed"];
  expect((await status(good.workflow_id)).events.map(({ event_type }) => event_type)).toEqual(types);

  expect(await query("templates", { name: "my hash", limit: 2 })).toMatchObject([
    { name: "my hash", version: "v3", description: "Hashes", agent_id: "ada", definition: { steps: [hash] } },
    { version: "v2" },
  ]);
  expect(await query("templates", { agent_id: "bo" })).toMatchObject([{ name: "bad" }]);
  expect(await query("workflows", { agent_id: "ada" })).toMatchObject([
    { id: good.workflow_id, template_name: "my hash", template_version: "v2", input_params: { text: "a" } },
  ]);
  expect(await query("workflows", { status: "failed" })).toMatchObject([
    { agent_id: "bo", error: { step_id: "stop" } },
  ]);
  expect(await query("workflows", { since: "2999-01-01T00:00:00Z" })).toEqual([]);
  expect(await query("events", { workflow_id: good.workflow_id })).toHaveLength(4);
  expect(await query("events", { event_type: "step_failed" })).toMatchObject([
    { workflow_id: bad.workflow_id },
  ]);

  expect(await agent.refusal("opcode.query", { resource: "events" })).toContain(
    "workflow_id or filter.event_type",
  );
  expect(await agent.refusal("opcode.run", { template_name: "bad" })).toContain("/agent_id is required");
  expect(await agent.refusal("opcode.status", { workflow_id: "none" })).toMatch(/^\[NOT_FOUND\]/);
  const loop = { name: "x", agent_id: "ada", definition: { steps: [{ ...hash, depends_on: ["nothing"] }] } };
  expect(await agent.refusal("opcode.define", loop)).toMatch(
    /VALIDATION_ERROR[\s\S]*\/definition\/steps\/0\/depends_on/,
  );
});

test("a nested decision suspends the run, and only its target may answer", async () => {
  const { agent, define, run, status, signal, query } = await setUp();
  const config = { expression: "true", branches: { true: [reasoning({ target_agent: "bo" })] } };
  await define("nested", [{ id: "check", type: "condition", config }]);
  const { workflow_id, ...started } = await run("nested");
  expect(started).toMatchObject({
    status: "suspended",
    steps: { "check.true.pick": { status: "suspended" } },
  });
  expect((await status(workflow_id)).pending_decisions).toMatchObject([
    { step_id: "check.true.pick", target_agent_id: "bo", options, context: { prompt_context: "Well?" } },
  ]);
  expect(await query("workflows", { status: "suspended" })).toHaveLength(1);
  expect(await query("workflows", { status: "active" })).toEqual([]);

  const answer = {
    workflow_id,
    signal_type: "decision",
    step_id: "check.true.pick",
    payload: { choice: "yes" },
  };
  const refusal = (change) => agent.refusal("opcode.signal", { ...answer, ...change });
  expect(await refusal({ agent_id: "ada" })).toMatch(/^\[PERMISSION_DENIED\]/);
  expect(await refusal({ payload: { choice: "maybe" } })).toContain("must be one of yes, no");
  expect(await refusal({ step_id: undefined })).toMatch(/needs step_id.*check\.true\.pick/);
  expect(await signal(workflow_id, "decision", { ...answer, agent_id: "bo" })).toMatchObject({
    status: "completed",
  });
});

test("signals release waits, add data, withdraw decisions, skip and cancel", async () => {
  const { define, run, status, signal, query } = await setUp();
  await define("waits", [
    { id: "first", type: "wait", config: { signal: "data" } },
    { id: "second", type: "wait", config: { signal: "approval" }, depends_on: ["first"] },
  ]);
  const running = run("waits");
  const id = await eventually(async () => (await query("workflows", { status: "active" }))[0].id);
  await signal(id, "data", { step_id: "second", payload: { n: 2 } });
  await signal(id, "data", { payload: { n: 1 } });
  expect((await running).steps).toMatchObject({
    first: { output: { signal: "data", payload: { n: 1 } } },
    second: { output: { signal: "approval", payload: { n: 2 } } },
  });

  await define("asks", [reasoning()]);
  for (const [type, step_id, ending] of [
    ["cancel", "pick", "completed"],
    ["skip", "pick", "completed"],
    ["cancel", undefined, "cancelled"],
  ]) {
    const { workflow_id } = await run("asks");
    await signal(workflow_id, "data", { payload: { note: "hi" } });
    expect(await signal(workflow_id, type, { step_id })).toEqual({
      ok: true,
      workflow_id,
      signal_type: type,
    });
    expect(await status(workflow_id)).toMatchObject({
      status: ending,
      steps: { pick: { status: "skipped" } },
      context: { accumulated_data: { note: "hi" } },
    });
  }
});
