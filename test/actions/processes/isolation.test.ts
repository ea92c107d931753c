import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { silentLogger } from "@waybill/runtime";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { executor, stillClock, withRuns } from "../../executor/support.ts";
import { serveProcess } from "../../support/index.ts";
import { expectFailure, folderOf, onLinux, rollCall, withScripts } from "./support.ts";

const MiB = 1024 * 1024;
const HANG = "setTimeout(() => {}, 60_000)";

async function expectServing(api) {
  expect((await api.outcome("core.echo", 1)).result).toBe(1);
}

describe.each([true, false])("with processNamespace %s, the whole tree dies", (processNamespace) => {
  // A detached child calls setsid. Only Linux has a way to find it again.
  async function treeOf(next, options) {
    const roll = await rollCall();
    const files = { "tree.cjs": roll.family(next, { detached: onLinux }) };
    return { roll, api: await withScripts(files, { processNamespace }, options) };
  }

  test("on cancel", async () => {
    const { api, roll } = await treeOf();
    const { runId } = await api.begin("script.run", { script: "tree.cjs" });
    await roll.arrived();
    await api.cancel(runId);
    await roll.allGone();
    await expectServing(api);
  });

  test("on timeout", async () => {
    const clock = stillClock();
    const { api, roll } = await treeOf("", { clock });
    const { runId } = await api.begin("script.run", { script: "tree.cjs", timeout: "20s" });
    await roll.arrived();
    clock.advance(20_000);
    await roll.allGone();
    expectFailure(await api.runEnded(runId), "TIMEOUT", true, "its timeout");
  });

  test("when the script exits, though a child holds its stdout", async () => {
    const { api, roll } = await treeOf('process.stdout.write("7", () => process.exit())');
    expect((await api.script("tree.cjs")).result).toBe(7);
    await roll.allGone();
  });

  test("when the executor is killed", async () => {
    const roll = await rollCall();
    const scripts = folderOf({ "tree.cjs": roll.family() });
    const flags = ["--scripts", scripts, "--process-namespace", String(processNamespace)];
    const server = await serveProcess(["executor", ...flags]);
    await withRuns(server).begin("script.run", { script: "tree.cjs" });
    await roll.arrived();
    await server.kill("SIGKILL");
    await roll.allGone();
  });
});

test("processTimeout caps any timeout", async () => {
  const api = await withScripts({ "hang.cjs": HANG }, { processTimeout: 50 });
  expectFailure(await api.script("hang.cjs", { timeout: "1h" }), "TIMEOUT", true, "processTimeout");
  await expectServing(api);
});

test("a flood on stdout or stderr is stopped", async () => {
  const api = await withScripts(
    { "flood.sh": 'while printf "%9999s" x >&"$1"; do :; done', "full.sh": 'printf "%65536s" 1' },
    { processOutputBytes: 65_536 },
  );
  for (const stream of ["1", "2"])
    expectFailure(
      await api.script("flood.sh", { args: [stream] }),
      "LIMIT_EXCEEDED",
      false,
      "processOutputBytes",
    );
  expect((await api.script("full.sh")).result).toBe(1);
});

test("a script that spins is stopped", async () => {
  const api = await withScripts({ "spin.sh": "while :; do :; done" }, { processCpuTime: 1000 });
  expectFailure(await api.script("spin.sh", { timeout: "40s" }), "LIMIT_EXCEEDED", false, "processCpuTime");
  await expectServing(api);
});

test.runIf(onLinux)("Node starts under the memory cap, but cannot pass it", async () => {
  const api = await withScripts(
    { "take.cjs": "console.log(Buffer.alloc(process.argv[2] * 2 ** 20, 1).length)" },
    { processMemoryBytes: 256 * MiB },
  );
  expect((await api.script("take.cjs", { args: ["8"] })).result).toBe(8 * MiB);
  expectFailure(await api.script("take.cjs", { args: ["300"] }), "SCRIPT_FAILED", true, "allocation failed");
  await expectServing(api);
});

test("what is in force is found on first use, logged once, and true", async () => {
  const log = silentLogger();
  const info = vi.spyOn(log, "info");
  vi.spyOn(log, "child").mockReturnValue(log);
  const reports = () => info.mock.calls.filter((call) => call.includes("isolation of child processes"));
  const api = await executor({ allowShell: true }, { platform: { log } });
  expect(reports()).toEqual([]);

  const parent = () => api.outcome("shell.exec", { command: "echo $PPID", shell: true });
  const [{ result }] = await Promise.all([parent(), parent()]);
  expect(result.isolation.pidNamespace).toBe(result.stdout === 1);
  expect(reports().map(([{ data }]) => data)).toEqual([result.isolation]);
});

test("with no tools on the PATH, scripts still run", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("PATH", folderOf());
  const api = await withScripts({ "one.cjs": "console.log(1)" });
  expect((await api.script("one.cjs")).result).toBe(1);
});

// These check what is written and read. No kernel is behind the folder, so the script plays its part.
describe("with a plain folder standing in for a delegated cgroup", () => {
  async function delegated(script, controllers = "cpu memory pids") {
    const processCgroup = folderOf({ "cgroup.controllers": `${controllers}\n` });
    const api = await withScripts(
      { "job.sh": script, "hang.cjs": HANG },
      { processCgroup, processMemoryBytes: 256 * MiB, processCpuTime: 5000 },
    );
    return { processCgroup, outcome: await api.script("job.sh", { args: [processCgroup] }) };
  }

  test("a child joins a cgroup that has the limits, and the cgroup is killed after it", async () => {
    const { processCgroup, outcome } = await delegated("exit 1");
    expect(outcome.error.details.isolation.limits).toBe("cgroup");
    const written = readdirSync(processCgroup)
      .filter((name) => name.startsWith("waybill-"))
      .map((name) => join(processCgroup, name))
      .map((folder) => readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "utf8")]));
    expect(written.map(Object.fromEntries)).toContainEqual({
      "cgroup.procs": "0\n",
      "cgroup.kill": "1",
      "memory.max": String(256 * MiB),
      "memory.oom.group": "1",
      "memory.swap.max": "0",
      "pids.max": "1024",
    });
    expect(readFileSync(join(processCgroup, "cgroup.subtree_control"), "utf8")).toBe("+memory +pids");
  });

  test("its counters name the limit that was reached", async () => {
    const report = (line, file) => `for cgroup in "$1"/waybill-*; do echo ${line} >"$cgroup/${file}"; done`;
    const memory = await delegated(`${report("oom_kill 1", "memory.events")}; exit 137`);
    expectFailure(memory.outcome, "LIMIT_EXCEEDED", false, "processMemoryBytes");
    const cpu = await delegated(`${report("usage_usec 5000001", "cpu.stat")}; node hang.cjs`);
    expectFailure(cpu.outcome, "LIMIT_EXCEEDED", false, "processCpuTime");
  });

  test("without the controllers, resource limits apply", async () => {
    const { outcome } = await delegated("exit 1", "cpu");
    expect(outcome.error.details.isolation.limits).toMatch(/^rlimit/);
  });
});
