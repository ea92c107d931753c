import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { expect, test } from "vitest";
import { executor, expectProblem, stillClock } from "../../executor/support.ts";
import { eventually, scratchFolder } from "../../support/index.ts";

const TOKEN = "marker-7f3a9c1e5b";
const KIT = { name: "kit", command: process.execPath, args: [join(import.meta.dirname, "server.js")] };

async function withPlugin(plugin = {}, settings = {}, platform = {}) {
  const logs = [];
  const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
  const plugins = [{ ...KIT, env: { TOKEN: "${{ env.KIT_TOKEN }}" }, ...plugin }];
  const api = await executor(
    { plugins, ...settings },
    { env: { KIT_TOKEN: TOKEN }, platform: { log, ...platform } },
  );
  const logged = (fields, times = 1) =>
    eventually(() => {
      const found = logs.filter((line) => expect.objectContaining(fields).asymmetricMatch(line));
      expect(found.length, JSON.stringify(logs)).toBeGreaterThanOrEqual(times);
      return found;
    });
  const about = async () => (await api.outcome("kit.about", null)).result.structuredContent;
  const down = async () =>
    Number(/^waybill_plugins_down.* (\d+)$/m.exec((await api.get("/metrics")).text)[1]);
  return { ...api, logs, logged, about, down, up: (times) => logged({ msg: "plugin is up" }, times) };
}

async function running(...options) {
  const api = await withPlugin(...options);
  await api.up();
  return api;
}

/** A zombie, which a container's first process may never reap, counts as gone. */
function isRunning(pid) {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).includes("Z");
  } catch {
    return false;
  }
}

test("tools become actions, with their schemas, from every page and after a change", async () => {
  const api = await running();
  const names = async () => (await api.get("/api/v1/actions")).body.items.map(({ name }) => name);
  expect(await names()).toEqual(expect.arrayContaining(["kit.add", "kit.text.say_it_", "kit.learn"]));
  expect((await api.get("/api/v1/actions/kit.add")).body).toMatchObject({
    description: "Adds two numbers.",
    idempotent: true,
    inputSchema: { required: ["a"] },
    outputSchema: { required: ["sum"] },
  });
  expect((await api.get("/api/v1/actions/kit.exit")).body.idempotent).toBe(false);

  expect((await api.outcome("kit.add", { a: 2 })).result).toEqual({ sum: 3 });
  expectProblem(await api.perform("kit.add", { a: "2" }), 422, "INVALID_INPUT");
  expect((await api.outcome("kit.lie", {})).error).toMatchObject({
    code: "OUTPUT_INVALID",
    retryable: false,
  });
  expect((await api.outcome("kit.text.say_it_", { text: "é" })).result).toEqual({
    text: "é",
    content: [{ type: "text", text: "é" }],
  });

  expectProblem(await api.perform("kit.learnt", {}), 404, "UNKNOWN_ACTION");
  await api.outcome("kit.learn", {});
  await eventually(async () => expect(await names()).toContain("kit.learnt"));
  expect(await names()).not.toContain("kit.lie");
});

test("failures are told apart, and the plugin's secrets show nowhere", async () => {
  const api = await running({ tenants: ["default"] }, { maxResultBytes: 20_000 });
  const { env, pid } = await api.about();
  expect(env.TOKEN).toBe("[redacted]");
  expect(Object.keys(env).filter((name) => !/^(PATH|HOME|LANG|TMPDIR|TZ|TOKEN|__CF\w+)$/.test(name))).toEqual(
    [],
  );

  for (const [tool, input, code, retryable, overrides] of [
    ["refuse", {}, "TOOL_FAILED", false],
    ["raise", { code: -32602 }, "PLUGIN_ERROR", false],
    ["raise", { code: -32603 }, "PLUGIN_ERROR", true],
    ["text.say_it_", { text: "x", times: 6e6 }, "RESULT_TOO_LARGE", false],
    ["add", { a: 1 }, "PLUGIN_DENIED", false, { tenant: "acme" }],
  ]) {
    const { error } = await api.outcome(`kit.${tool}`, input, overrides);
    expect(error, tool).toMatchObject({ code, retryable });
    expect(JSON.stringify(error)).not.toContain(TOKEN);
  }
  await api.logged({ plugin: "kit", line: "refusing with [redacted]" });
  expect(JSON.stringify(api.logs)).not.toContain(TOKEN);
  expect((await api.about()).pid).toBe(pid);
});

test("env reads the vault, and a plugin whose secret is missing starts once it is set", async () => {
  const api = await withPlugin(
    { env: { TOKEN: "${{ secrets.KIT }}" } },
    { vaultPassphrase: "correct horse" },
  );
  await api.logged({ msg: "plugin is down", reason: expect.stringContaining("waybill secret set KIT") });
  await api.send("PUT", "/api/v1/secrets/KIT", { value: "from-the-vault" });
  await api.up();
  expect((await api.about()).env.TOKEN).toBe("[redacted]");
  const said = await api.outcome("kit.text.say_it_", { text: "from-the-vault" });
  expect(said.result.text).toBe("[redacted]");
});

test.each([
  "Bearer ${{ env.KIT_TOKEN }}",
  "https://kit.example/?region=europe&api_key=${{ env.KIT_TOKEN }}",
  "https://kit:${{ env.KIT_TOKEN }}@kit.example/",
])("the credential inside %s is redacted by itself", async (written) => {
  const api = await running({ env: { TOKEN: written } });
  const { result } = await api.outcome("kit.text.say_it_", { text: `${TOKEN} in europe` });
  expect(result.text).toBe("[redacted] in europe");
});

test("cancel and timeout reach the tool, and shutdown ends the plugin and its children", async () => {
  const api = await running();
  const { runId } = await api.begin("kit.wait", { label: "first" });
  await api.logged({ line: "first began" });
  await api.cancel(runId);
  await api.logged({ line: "first cancelled" });

  const timed = await api.begin("kit.wait", { label: "second" }, { timeoutSeconds: 1 });
  expect((await api.runEnded(timed.runId)).error.code).toBe("TIMEOUT");
  await api.logged({ line: "second cancelled" });

  const pids = [(await api.about()).pid, (await api.outcome("kit.spawn", {})).result.structuredContent.pid];
  expect(pids.map(isRunning)).toEqual([true, true]);
  await api.stop();
  await eventually(() => expect(pids.map(isRunning)).toEqual([false, false]));
});

test("a plugin that dies or hangs fails its call and is restarted", async () => {
  const clock = stillClock({ timersRun: false });
  const api = await running({ pingInterval: "20ms", pingTimeout: "2s" }, { lease: 3_600_000 }, { clock });
  const { error } = await api.outcome("kit.exit", {});
  expect(error).toMatchObject({
    code: "INTERRUPTED",
    retryable: true,
    message: expect.stringContaining("code 3"),
  });
  await api.up(2);

  const { runId } = await api.begin("kit.freeze", {});
  await eventually(async () => {
    clock.advance(700);
    expect((await api.run(runId)).error?.message).toContain("did not answer a ping");
  });
  await api.up(3);
  expect((await api.outcome("kit.add", { a: 1 })).result).toEqual({ sum: 2 });
});

test("a plugin that cannot start is retried with backoff while the executor serves", async () => {
  const command = join(scratchFolder(), "node");
  const api = await withPlugin({ command });
  expectProblem(await api.perform("kit.add", { a: 1 }), 503, "PLUGIN_UNAVAILABLE");
  expect(await api.down()).toBe(1);
  const [first, second] = await api.logged(
    { msg: "plugin is down", reason: expect.stringContaining("ENOENT") },
    2,
  );
  expect(second.retryInMs).toBeGreaterThan(first.retryInMs);

  symlinkSync(process.execPath, command);
  await api.up();
  expect(await api.down()).toBe(0);

  rmSync(command);
  await api.outcome("kit.exit", {});
  expect((await api.outcome("kit.add", { a: 1 })).error).toMatchObject({
    code: "PLUGIN_UNAVAILABLE",
    retryable: true,
  });
});

test("a plugin that never answers holds up neither the start nor the shutdown", async () => {
  const clock = stillClock({ timersRun: false });
  let api: Awaited<ReturnType<typeof withPlugin>> | undefined;
  void withPlugin({ command: "sleep", args: ["600"] }, {}, { clock }).then((started) => {
    api = started;
  });
  await eventually(() => {
    clock.advance(1000);
    expect(api).toBeDefined();
  });
  expect((await api.outcome("core.echo", 1)).result).toBe(1);
  await api.stop();
  await api.logged({ msg: "plugin stopped" });
});

test("two plugins cannot share a name", async () => {
  await expect(executor({ plugins: [KIT, KIT] })).rejects.toThrow('Two plugins are named "kit"');
});
