import { expect, onTestFinished, test } from "vitest";
import {
  command,
  eventually,
  freePort,
  latch,
  newStorage,
  queryPostgres,
  serve,
  serveProcess,
  standIn,
  startPostgres,
  waybill,
} from "../support/index.ts";

test("PostgreSQL restarts: the process lives, keeps a result that it holds, and LISTEN comes back", async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.remove);
  const flags = ["serve", "--database-url", postgres.url, "--lease", "1h"];
  const [a, b] = await Promise.all([serveProcess(flags), serveProcess(flags)]);
  const answer = latch();
  const target = await standIn(({ url }) =>
    url === "/held" ? answer.opened.then(() => ({ body: "kept" })) : new Promise(() => {}),
  );
  const begin = async (path) =>
    (await a.perform("http.post", { url: target.url + path }, {}, { prefer: "respond-async" })).body.runId;
  const [held, hung] = [await begin("/held"), await begin("/hung")];
  await expect.poll(() => target.requests).toHaveLength(2);

  await postgres.crash();
  answer.open();
  expect(await a.perform("core.echo", 1)).toMatchObject({
    status: 503,
    body: { code: "STORE_UNAVAILABLE" },
    headers: { "retry-after": "1" },
  });
  expect((await a.get("/readyz")).status).toBe(503);
  expect((await a.get("/healthz")).status).toBe(200);
  await postgres.start();

  await eventually(async () =>
    expect(await b.run(held)).toMatchObject({ status: "SUCCEEDED", result: { body: "kept" } }),
  );
  const listensAgain = ({ msg }) => msg === "listening for other replicas again";
  for (const replica of [a, b]) await expect.poll(() => replica.logs().filter(listensAgain)).toHaveLength(2);
  await b.post(`/api/v1/orchestrator/runs/${hung}/cancel`);
  await expect.poll(() => target.requests.find(({ url }) => url === "/hung").aborted).toBe(true);
  expect(target.requests).toHaveLength(2);
});

test("the disk is full: 503, nothing acknowledged is lost, and it recovers when there is room", async () => {
  const storage = await newStorage();
  const api = await serve({}, { storage });
  const before = await api.perform("core.echo", "before");
  const admin = (text) => queryPostgres(storage.settings.databaseUrl, text);
  // What the server itself raises when it cannot extend a file.
  await admin(`
    CREATE FUNCTION disk_full() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN RAISE EXCEPTION 'could not extend file: No space left on device' USING ERRCODE = 'disk_full'; END $$;
    CREATE TRIGGER disk_full BEFORE INSERT ON waybill_executor.orchestrator_runs EXECUTE FUNCTION disk_full()`);

  const envelope = command("core.echo", "during");
  expect(await api.execute(envelope)).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining("No space left") },
  });
  expect(await api.run(before.body.runId)).toMatchObject({ result: "before" });

  await admin("DROP FUNCTION disk_full CASCADE");
  expect(await api.execute(envelope)).toMatchObject({ status: 200, body: { result: "during" } });
  expect(await api.runs()).toHaveLength(2);
});

test("a database that cannot be reached stops the start, and its password is not shown", async () => {
  const port = await freePort();
  const { code, stderr } = await waybill([
    "serve",
    "--port",
    "0",
    "--database-url",
    `postgres://me:hunter2@127.0.0.1:${port}/db`,
  ]);
  expect(code).toBe(1);
  expect(stderr).toContain(`Cannot use PostgreSQL at 127.0.0.1:${port}/db`);
  expect(stderr).not.toContain("hunter2");
});
