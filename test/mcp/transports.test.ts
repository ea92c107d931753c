import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { eventually, freePort, ROOT, scratchFolder, serve, serveProcess, waybill } from "../support/index.ts";
import {
  ADMIN,
  connect,
  HEADERS,
  INITIALIZE,
  isPng,
  overHttp,
  overSse,
  overStdio,
  REVIEW,
  toolCall,
} from "./support.ts";

const server = () => serve({ mcpTools: "both", token: ADMIN });
const ada = { token: ADMIN, agent: "ada" };

const TRANSPORTS = {
  "Streamable HTTP": async () => overHttp((await server()).url, ada),
  SSE: async () => overSse((await server()).url, ada),
  "stdio, embedded": async () =>
    overStdio(["--data", scratchFolder(), "--agent", "ada", "--mcp-tools", "both"]),
  "stdio, bridged": async () =>
    overStdio(["--url", (await server()).url, "--agent", "ada"], { WAYBILL_TOKEN: ADMIN }),
};

test.each(Object.keys(TRANSPORTS))("over %s, a client defines, runs, decides and draws", async (name) => {
  const agent = await connect(await TRANSPORTS[name]());
  expect(agent.client.getInstructions()).toContain("define_workflow");

  expect(await agent.call("define_workflow", { definition: REVIEW })).toMatchObject({
    name: "review",
    version: "1",
  });
  const run = await agent.call("run_workflow", { name: "review", input: { amount: 7 } });
  expect(run).toMatchObject({
    status: "waiting",
    tasks: [{ title: "Pay 7?", options: ["approve", "reject"] }],
  });
  await agent.notice({ type: "task.created", taskId: run.tasks[0].id, agent: "ada" });
  const done = await agent.call("decide_task", { id: run.tasks[0].id, choice: "approve" });
  expect(done).toMatchObject({ status: "completed", output: { choice: "approve", by: "ada" } });
  await agent.notice({ type: "execution.completed", executionId: run.id });
  expect(await agent.text("draw", { execution: run.id })).toMatch(/flowchart[\s\S]*load[\s\S]*ask/);
  const [image] = (await agent.raw("draw", { workflow: "review", format: "png" })).content;
  expect([image.type, image.mimeType, isPng(image.data)]).toEqual(["image", "image/png", true]);

  const steps = [
    {
      id: "decide",
      type: "reasoning",
      config: { prompt_context: "Ship?", options: [{ id: "go" }, { id: "stop" }] },
    },
    {
      id: "tell",
      action: "workflow.notify",
      params: { message: "Shipped", data: { n: 1 } },
      depends_on: ["decide"],
    },
  ];
  const template = { name: "ship", definition: { steps }, agent_id: "bo" };
  expect(await agent.call("opcode.define", template)).toEqual({ name: "ship", version: "v1" });
  const { workflow_id, status } = await agent.call("opcode.run", { template_name: "ship", agent_id: "bo" });
  expect(status).toBe("suspended");
  const decision = { workflow_id, signal_type: "decision", step_id: "decide", payload: { choice: "go" } };
  expect(await agent.call("opcode.signal", decision)).toEqual({
    ok: true,
    workflow_id,
    signal_type: "decision",
    resumed: true,
    status: "completed",
  });
  await agent.notice({
    type: "workflow.notify",
    message: "Shipped",
    data: { n: 1 },
    agent: "bo",
    workflow_id,
  });
  expect(await agent.text("opcode.diagram", { workflow_id, format: "ascii" })).toContain("decide");
  expect(isPng(await agent.text("opcode.diagram", { template_name: "ship", format: "image" }))).toBe(true);
  expect(agent.errors).toEqual([]);
});

const BIG = "9007199254740993";
const bigCall = JSON.stringify(toolCall(2, "run_workflow", { name: "echo", input: { n: 0 } })).replace(
  ":0}",
  `:${BIG}}`,
);
const ECHO = { name: "echo", steps: [{ id: "a", action: "core.echo", with: "${{ inputs }}" }] };

function expectDigits({ result }) {
  expect(result.content[0].text).toContain(`"output":{"n":${BIG}}`);
  expect(result.structuredContent.output).toEqual({ n: BIG });
}

/** `waybill mcp`, spoken to a line at a time. */
function rawStdio(args) {
  const child = spawn(process.execPath, [join(ROOT, "bin", "waybill.js"), "mcp", ...args], {
    cwd: scratchFolder(),
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  const messages = () => output.stdout.split("\n").slice(0, -1).map(JSON.parse);
  return {
    child,
    output,
    messages,
    send: (line) => child.stdin.write(`${typeof line === "string" ? line : JSON.stringify(line)}\r\n`),
    answer: (id) =>
      eventually(() => messages().find((message) => message.id === id) ?? expect.fail(`no ${id}`)),
    exited: once(child, "close"),
  };
}

describe("waybill mcp", () => {
  test("answers bad lines, keeps digits and stdout, and ends with its input", async () => {
    const noisy = join(scratchFolder(), "noisy.mjs");
    const sdk = pathToFileURL(join(ROOT, "dist", "index.js"));
    const action = 'export const a = defineAction({ name: "own.a", run: async () => 1 });';
    writeFileSync(noisy, `import { defineAction } from "${sdk}"; console.log("loading"); ${action}`);
    const mcp = rawStdio(["--data", scratchFolder(), "--max-body-bytes", "5000", "--action-modules", noisy]);
    mcp.send(`\ufeff${JSON.stringify(INITIALIZE)}`);
    for (const line of ["", "{nope", '{"id": 7}']) mcp.send(line);
    mcp.send({ method: "tools/call", params: { pad: "x".repeat(200_000) }, jsonrpc: "2.0", id: 8 });
    mcp.send(toolCall(1, "define_workflow", { definition: ECHO }));
    mcp.send(
      toolCall(3, "define_workflow", { definition: { name: "nap", steps: [{ id: "a", sleep: "1h" }] } }),
    );
    await Promise.all([mcp.answer(1), mcp.answer(3)]);
    expect((await mcp.answer(null)).error.code).toBe(-32700);
    expect((await mcp.answer(7)).error.code).toBe(-32600);
    expect((await mcp.answer(8)).error.message).toContain("limit of 5000 bytes");
    mcp.send(bigCall);
    expectDigits(await mcp.answer(2));

    mcp.send(toolCall(4, "run_workflow", { name: "nap", wait: 300 }));
    mcp.child.stdin.end();
    expect(await mcp.exited).toEqual([0, null]);
    expect((await mcp.answer(4)).result.structuredContent.status).toBe("waiting");
    expect(mcp.messages().every(({ jsonrpc }) => jsonrpc === "2.0")).toBe(true);
    expect(mcp.output.stderr).toContain("loading");
  });

  test("as a bridge, keeps digits, replaces a lost session, and says when the server is gone", async () => {
    const api = await serve({ mcpMaxSessions: 1 });
    await api.register(ECHO);
    const mcp = rawStdio(["--url", `${api.url}/mcp`]);
    mcp.send(INITIALIZE);
    await mcp.answer(0);
    await api.post("/mcp", INITIALIZE, HEADERS);
    mcp.send(bigCall);
    expectDigits(await mcp.answer(2));

    await api.stop();
    mcp.send(toolCall(3, "query", { resource: "workflows" }));
    expect((await mcp.answer(3)).error.message).toContain(`Cannot reach Waybill at ${api.url}`);
    mcp.child.kill("SIGTERM");
    expect(await mcp.exited).toEqual([0, null]);
  });

  test("as a bridge, answers a call that the server never will", async () => {
    const api = await serveProcess(["serve"]);
    await api.register({ name: "nap", steps: [{ id: "a", sleep: "1h" }] });
    const mcp = rawStdio(["--url", api.url]);
    const call = toolCall(1, "run_workflow", { name: "nap", wait: 300 });
    mcp.send(INITIALIZE);
    mcp.send({ jsonrpc: "2.0", method: "notifications/initialized" });
    mcp.send({ ...call, params: { ...call.params, _meta: { progressToken: 1 } } });
    await eventually(() => expect(mcp.output.stdout).toContain("notifications/progress"));
    await api.kill("SIGKILL");
    expect((await mcp.answer(1)).error.message).toContain("may have had its effect");
    mcp.child.stdin.end();
    expect(await mcp.exited).toEqual([0, null]);
  });

  test("refuses a server and a store together", async () => {
    const { code, stdout, stderr } = await waybill([
      "mcp",
      "--url",
      `http://127.0.0.1:${await freePort()}`,
      "--data",
      "x",
    ]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain("not both");
  });
});

test("malformed requests over HTTP are refused by name, and the server goes on", async () => {
  const api = await serve({ maxBodyBytes: 10_000 });
  await api.register(ECHO);
  const post = (body, headers) => api.post("/mcp", body, { ...HEADERS, ...headers });
  const refused = async (reply, status, text) => {
    const got = await reply;
    expect([got.status, got.text]).toEqual([status, expect.stringContaining(text)]);
  };
  const list = { jsonrpc: "2.0", id: 1, method: "tools/list" };
  await refused(post("{nope"), 400, "-32700");
  await refused(post({ id: 1 }), 400, "Invalid JSON-RPC");
  await refused(post(`${"[".repeat(100)}${"]".repeat(100)}`), 400, "nests deeper");
  await refused(post({ pad: "x".repeat(10_000) }), 413, "10000 bytes");
  await refused(post(list, { accept: "text/html" }), 406, "must accept");
  await refused(post(list, { "content-type": "text/plain" }), 415, "Content-Type");
  await refused(post(list, { "mcp-protocol-version": "1999-01-01" }), 400, "Unsupported protocol version");
  await refused(post(list, { "mcp-session-id": "none" }), 404, "initialize again");
  await refused(post(list, { origin: "http://elsewhere.test" }), 403, "FOREIGN_ORIGIN");
  await refused(post(list, { "x-agent": "engine" }), 422, "Choose another");
  await refused(post({ ...list, method: "nothing" }), 200, "-32601");
  await refused(post(toolCall(1, "run_workflo", {})), 200, "run_workflow");
  await refused(api.get("/mcp"), 400, "Mcp-Session-Id");
  await refused(api.post("/message?sessionId=none", list), 404, "Open /sse again");
  expectDigits(JSON.parse(/^data: (.*)/m.exec((await post(bigCall)).text)[1]));

  const agent = await connect(overSse(api.url));
  const endpoint = agent.transport._endpoint.href;
  await refused(api.post(endpoint, "{nope"), 400, "-32700");
  await refused(api.post(endpoint, [list]), 400, "-32600");
  await expect(agent.client.readResource({ uri: "waybill://guid" })).rejects.toThrow("waybill://guide");
  await agent.client.ping();
});

test.each([overHttp, overSse])(
  "a shutdown answers a waiting call, and ends the streams (%o)",
  async (over) => {
    const api = await serve();
    await api.register({ name: "nap", steps: [{ id: "a", sleep: "1h" }] });
    const agent = await connect(over(api.url));
    const reports = [];
    const onprogress = (report) => reports.push(report);
    const running = agent.call("run_workflow", { name: "nap", wait: 300 }, { onprogress });
    await eventually(() =>
      expect(reports[1]).toEqual({ progress: 2, message: "waiting: 0 of 1 steps have ended; at a" }),
    );
    await api.stop();
    expect(await running).toMatchObject({
      status: "waiting",
      next: expect.stringContaining("get_execution"),
    });
  },
);

test("cancelling a call ends its reply, and leaves the execution alone", async () => {
  const api = await serve();
  const { id } = await api.start({ name: "nap", steps: [{ id: "a", sleep: "1h" }] });
  const session = (await api.post("/mcp", INITIALIZE, HEADERS)).headers["mcp-session-id"];
  const headers = { ...HEADERS, "mcp-session-id": session };
  const body = JSON.stringify(toolCall(1, "get_execution", { id, wait: 300 }));
  const waiting = await fetch(`${api.url}/mcp`, { method: "POST", headers, body });
  await api.post(
    "/mcp",
    { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } },
    headers,
  );
  expect(await waiting.text()).toBe("");
  expect((await api.execution(id)).status).toBe("waiting");
});

test("each method of /mcp refuses a protocol version that it does not know", async () => {
  const url = `${(await serve()).url}/mcp`;
  const hello = await fetch(url, { method: "POST", headers: HEADERS, body: JSON.stringify(INITIALIZE) });
  const session = { ...HEADERS, "mcp-session-id": hello.headers.get("mcp-session-id") };
  const statusOf = async (method, version) => {
    const body = method === "POST" ? '{"jsonrpc": "2.0", "id": 2, "method": "ping"}' : undefined;
    const reply = await fetch(url, {
      method,
      headers: { ...session, "mcp-protocol-version": version },
      body,
    });
    await reply.body.cancel();
    return reply.status;
  };
  for (const method of ["POST", "GET", "DELETE"])
    expect([await statusOf(method, "1999-01-01"), await statusOf(method, "2025-06-18")], method).toEqual([
      400, 200,
    ]);
});
