import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import {
  command,
  eventually,
  newStorage,
  scratchFolder,
  serve,
  serveProcess,
  storageAt,
  waybill,
} from "../support/index.ts";

const MiB = 1024 * 1024;

test("steady writes beside long reads: the WAL stays bounded", async () => {
  const api = await serve();
  const file = join(api.storage.settings.data, "executor.db");
  // Two readers whose transactions always overlap, which alone would keep SQLite from ever reusing its WAL.
  const readers = [new Sqlite(file), new Sqlite(file)];
  let turn = 0;
  const rotate = () =>
    readers[turn++ % 2].exec(`${turn > 2 ? "COMMIT;" : ""} BEGIN; SELECT 1 FROM migrations`);
  rotate();
  rotate();
  const timer = setInterval(rotate, 100);
  onTestFinished(() => {
    clearInterval(timer);
    for (const reader of readers) reader.close();
  });

  let largest = 0;
  for (let n = 0; n < 60; n++) {
    expect((await api.perform("core.echo", String(n % 10).repeat(MiB))).status).toBe(200);
    largest = Math.max(largest, statSync(`${file}-wal`).size);
  }

  expect(statSync(file).size).toBeGreaterThan(128 * MiB);
  expect(largest).toBeLessThan(64 * MiB);
});

// prlimit makes the kernel refuse to grow a file, as a full disk does.
test.runIf(process.platform === "linux")(
  "the disk is full: 503, nothing acknowledged is lost, and it recovers when there is room",
  async () => {
    const storage = await newStorage();
    const server = await serveProcess([
      "serve",
      "--lease",
      "1s",
      "--outbox-retry-initial-ms",
      "50",
      "--outbox-retry-max-attempts",
      "100",
      ...storage.flags,
    ]);
    const limitFiles = (size) =>
      execFileSync("prlimit", ["--pid", String(server.child.pid), `--fsize=${size}:`]);
    limitFiles(2 * MiB);

    const acknowledged = [];
    let refused = {};
    for (let n = 0; n < 200 && !refused.status; n++) {
      const envelope = command("core.echo", "x".repeat(20_000));
      const reply = await server.execute(envelope, { prefer: "respond-async" });
      if (reply.status < 300) acknowledged.push(reply.body.runId);
      else refused = { ...reply, envelope };
    }
    expect(refused).toMatchObject({ status: 503, body: { code: "STORE_UNAVAILABLE" } });
    expect(acknowledged.length).toBeGreaterThan(0);
    expect((await server.get("/healthz")).status).toBe(200);

    limitFiles("unlimited");
    acknowledged.push((await server.execute(refused.envelope)).body.runId);
    await eventually(async () => {
      const { items } = (await server.get("/api/v1/stepflow/events?limit=1000")).body;
      expect(items.map(({ runId, data }) => [runId, data.status]).sort()).toEqual(
        acknowledged.map((runId) => [runId, 200]).sort(),
      );
    });
  },
);

test("a second server on the same folder is refused", async () => {
  const { storage } = await serve();
  await expect(serve({}, { storage })).rejects.toThrow(/Another Waybill process is using/);
});

test("a backup taken under load is one moment of both stores, and its executions finish", async () => {
  const live = await serve();
  const steps = ["a", "b", "c", "d"].map((id) => ({ id, action: "core.sleep", with: { ms: 30 } }));
  await live.register({ name: "busy", steps });
  const start = async () => (await live.post("/api/v1/workflows/busy/executions")).body.id;
  const before = await start();
  const folder = join(scratchFolder(), "backup");
  let done = false;
  const backup = waybill(["backup", folder, "--json", ...live.storage.flags]).finally(() => {
    done = true;
  });
  for (let n = 0; n < 900 && !done; n++) await start();
  expect(JSON.parse((await backup).stdout).files).toHaveLength(2);

  const copy = storageAt({ data: folder });
  const ran = await copy.rows("executor", "SELECT command_id AS id FROM orchestrator_runs");
  const sent = new Set((await copy.rows("orchestrator", "SELECT id FROM outbox")).map(({ id }) => id));
  expect(ran.filter(({ id }) => !sent.has(id))).toEqual([]);
  const restored = await serve({}, { storage: copy });
  expect((await restored.ended(before)).status).toBe("completed");
  await expect
    .poll(() => copy.rows("orchestrator", "SELECT id FROM executions WHERE status <> 'completed'"), {
      interval: 200,
    })
    .toEqual([]);

  expect(await waybill(["backup", folder, ...live.storage.flags])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("not empty"),
  });
  expect((await waybill(["backup", join(folder, "x"), "--data", scratchFolder()])).stderr).toContain(
    "no Waybill data",
  );
});
