import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { executor, PATIENT } from "../executor/support.ts";
import { command, eventually, freePort, newDatabase, queryPostgres } from "../support/index.ts";

async function crm(settings = {}) {
  const url = await newDatabase();
  await queryPostgres(url, "CREATE TABLE people (id int PRIMARY KEY, name text)");
  const sqlConnections = { crm: { url: "${{ env.CRM_URL }}" }, reports: { url, readOnly: true } };
  const env = { CRM_URL: url };
  const api = await executor({ sqlConnections, ...settings }, { env });
  const sql = (query, params, more) =>
    api.outcome("sql.query", { connection: "crm", query, params, ...more });
  const sleepers = () =>
    queryPostgres(
      url,
      "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'",
    );
  const untilSleeping = (count) => eventually(async () => expect(await sleepers()).toHaveLength(count));
  return { api, sql, url, env, untilSleeping };
}

test("binds parameters and gives values as JSON", async () => {
  const { api, sql } = await crm();
  const name = "Robert'); DROP TABLE people; --";
  expect((await sql("INSERT INTO people VALUES ($1, $2)", [1, name])).result).toEqual({
    rows: [],
    rowCount: 1,
  });
  expect((await sql("SELECT * FROM people WHERE id = ANY($1)", [[1, 2]])).result).toEqual({
    rows: [{ id: 1, name }],
    rowCount: 1,
  });
  const { result } = await sql(
    `SELECT $1::jsonb AS doc, $2::bool AS yes, '\\x00ff'::bytea AS bytes, 'NaN'::float8 AS nan, 1.50 AS price,
      '2030-01-02 03:04:05.678901+02'::timestamptz AS at, '2030-01-02'::date AS day, '{{1},{NULL}}'::int8[] AS grid`,
    [{ a: [1] }, true],
  );
  expect(result.rows).toEqual([
    {
      doc: { a: [1] },
      yes: true,
      bytes: "AP8=",
      nan: "NaN",
      price: 1.5,
      at: "2030-01-02T01:04:05.678901Z",
      day: "2030-01-02",
      grid: [[1], [null]],
    },
  ]);

  const sent = command("sql.query", {
    connection: "crm",
    query: "SELECT $1::int8 + 2 AS n",
    params: ["BIG"],
  });
  const body = JSON.stringify(sent).replace('"BIG"', "9007199254740993");
  expect((await api.post(`/actions/${sent.target}/execute`, body, PATIENT)).text).toContain(
    '{"n":9007199254740995}',
  );
});

test("tells final failures from retryable ones", async () => {
  const { sql } = await crm();
  for (const [query, code, retryable, connection = "crm"] of [
    ["SELECT 1; DROP TABLE people", "42601", false],
    ["INSERT INTO people VALUES (1), (1)", "23505", false],
    ["DELETE FROM people", "25006", false, "reports"],
    ["DO $$ BEGIN RAISE deadlock_detected; END $$", "40P01", true],
    ["SELECT pg_terminate_backend(pg_backend_pid())", "57P01", true],
  ]) {
    const { error } = await sql(query, [], { connection });
    expect(error, query).toMatchObject({ code: "SQL_FAILED", retryable, details: { code } });
  }
  expect((await sql("BEGIN")).error.code).toBe("SQL_REFUSED");
  expect((await sql("SELECT * FROM people")).result.rowCount).toBe(0);
});

test("a refused commit is a plain failure, also on a server that does not speak English", async () => {
  const url = new URL(await newDatabase());
  await queryPostgres(url.href, "CREATE TABLE seats (n int UNIQUE DEFERRABLE INITIALLY DEFERRED)");
  const server = { host: url.hostname, port: Number(url.port) };
  // Czech, since its word for the severity has the same length.
  const translator = createServer((near) => {
    const far = connect(server).on("error", () => near.destroy());
    near
      .on("error", () => {})
      .on("close", () => far.destroy())
      .pipe(far);
    far.on("data", (bytes) => near.write(bytes.toString("latin1").replace("SERROR\0", "SCHYBA\0"), "latin1"));
    far.on("end", () => near.end());
  });
  await once(translator.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void translator.close());
  url.host = `127.0.0.1:${translator.address().port}`;
  const api = await executor({ sqlConnections: { hall: { url: url.href } } });
  const { error } = await api.outcome("sql.query", {
    connection: "hall",
    query: "INSERT INTO seats VALUES (1), (1)",
  });
  expect(error).toMatchObject({ code: "SQL_FAILED", retryable: false, details: { code: "23505" } });
});

test("the executor's own PGOPTIONS does not reach a connection", async () => {
  const { sql } = await crm();
  vi.stubEnv("PGOPTIONS", "-c executor.marker=leaked");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { result } = await sql("SELECT current_setting('executor.marker', true) AS marker");
  expect(result.rows).toEqual([{ marker: null }]);
});

test("leaves nothing in the session for the next run", async () => {
  const { sql, url } = await crm();
  await sql("SELECT set_config('app.user', 'ada', false), pg_advisory_lock(1)");
  await sql("CREATE TEMP TABLE scratch (a int)");
  const { result } = await sql(
    "SELECT coalesce(current_setting('app.user', true), '') AS who, to_regclass('scratch') AS t",
  );
  expect(result.rows).toEqual([{ who: "", t: null }]);
  await eventually(async () =>
    expect(await queryPostgres(url, "SELECT pg_try_advisory_lock(1) AS free")).toEqual([{ free: true }]),
  );
});

test("stops reading at the limit, and undoes a write whose rows are too large", async () => {
  const { sql } = await crm({ maxResultBytes: 2000 });
  for (const query of [
    "SELECT generate_series(1, 1e12::int8)",
    "SELECT repeat('x', 20000000)",
    "INSERT INTO people VALUES (1, repeat('x', 3000)) RETURNING name",
  ])
    expect((await sql(query)).error, query).toMatchObject({ code: "RESULT_TOO_LARGE", retryable: false });
  expect((await sql("SELECT * FROM people")).result.rowCount).toBe(0);
});

test("cancel and timeout stop the statement on the server", async () => {
  const { api, sql, untilSleeping } = await crm();
  const query = "INSERT INTO people SELECT 1, pg_sleep(600)::text";
  const { runId } = await api.begin("sql.query", { connection: "crm", query, timeout: "10m" });
  await untilSleeping(1);
  await api.cancel(runId);
  await untilSleeping(0);
  expect((await api.runEnded(runId)).status).toBe("CANCELLED");

  expect((await sql(query, [], { timeout: 200 })).error).toMatchObject({ code: "TIMEOUT", retryable: true });
  await untilSleeping(0);
  expect((await sql("SELECT * FROM people")).result.rowCount).toBe(0);
});

test("each resolved URL has its own pool, and a bad one is explained", async () => {
  const { sql, env, url } = await crm();
  const current = () => sql("SELECT current_database() AS name");
  const first = (await current()).result;
  env.CRM_URL = (await newDatabase()).replace("127.0.0.1", "localhost");
  expect((await current()).result.rows).not.toEqual(first.rows);

  env.CRM_URL = `postgres://ada:marker-password@127.0.0.1:${await freePort()}/crm`;
  expect((await current()).error).toMatchObject({ code: "NETWORK_ERROR", retryable: true });
  env.CRM_URL = `${url}?sslkey=key.pem`;
  expect((await current()).error.code).toBe("SQL_CONNECTION_INVALID");
});

test("obeys the egress policy", async () => {
  const { sql } = await crm({ egressDeny: ["loopback"] });
  expect((await sql("SELECT 1")).error).toMatchObject({ code: "EGRESS_DENIED", retryable: false });
});
