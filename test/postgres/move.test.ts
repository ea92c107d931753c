import { expect, test } from "vitest";
import { command, newDatabase, scratchFolder, serve, storageAt, waybill } from "../support/index.ts";

const awkward = { nul: "a\u0000b", half: "\ud83d" };
const workflow = {
  name: "patient",
  steps: [
    { id: "first", action: "core.echo", with: "${{ inputs }}" },
    { id: "job", action: "core.external", with: { heartbeatTimeout: 0 } },
    { id: "nap", sleep: "50ms" },
  ],
  outputs: ["${{ steps.first.output }}", "${{ steps.job.output }}"],
};

test("migrate moves a stopped SQLite installation with its waiting executions, tokens and idempotency records", async () => {
  const source = storageAt({ data: scratchFolder() });
  const { stdout } = await waybill(["token", "create", "--scope", "*", ...source.flags]);
  const token = stdout.trim();
  const old = await serve({}, { storage: source });
  const envelope = command("core.echo", awkward, { id: awkward.nul });
  const first = await old.as(token).execute(envelope);
  const { id } = await old.as(token).start(workflow, { input: awkward });
  const { runId } = await old.as(token).step(id, "job", { runId: expect.any(String) });
  const history = await old.as(token).history(id);
  const databaseUrl = await newDatabase();
  const migrate = () => waybill(["migrate", "--to", databaseUrl, "--json", ...source.flags]);

  expect(await migrate()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Another Waybill process is using"),
  });
  await old.stop();
  const moved = await migrate();
  expect(JSON.parse(moved.stdout).tables).toContainEqual({
    service: "executor",
    table: "orchestrator_runs",
    rows: 3,
  });

  const api = (await serve({}, { storage: storageAt({ databaseUrl }) })).as(token);
  expect((await api.history(id)).slice(0, history.length)).toEqual(history);
  expect(await api.execute(envelope)).toMatchObject({
    body: first.body,
    headers: { "idempotent-replayed": "true" },
  });
  await api.post(`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded", result: "done" });
  expect(await api.ended(id)).toMatchObject({ status: "completed", output: [awkward, "done"] });
  await expect(serve({}, { storage: source })).rejects.toThrow(/was moved to PostgreSQL/);
});

test("migrate refuses a database that is in use, and leaves the source as it was", async () => {
  const [source, target] = [
    storageAt({ data: scratchFolder() }),
    storageAt({ databaseUrl: await newDatabase() }),
  ];
  const [old, other] = [await serve({}, { storage: source }), await serve({}, { storage: target })];
  await old.perform("core.echo", 1);
  await other.register(workflow);
  await old.stop();

  const refused = await waybill(["migrate", "--to", target.settings.databaseUrl, ...source.flags]);

  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("already has rows") });
  expect(await other.runs()).toEqual([]);
  expect(await (await serve({}, { storage: source })).runs()).toHaveLength(1);
});
