import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { executor, expectProblem, PATIENT } from "../../executor/support.ts";
import { command, eventually, scratchFolder } from "../../support/index.ts";

const COUNTING = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
const ENDLESS_WRITE = `${COUNTING} INSERT INTO people (name) SELECT i FROM n WHERE i < 10`;

async function crm(settings = {}) {
  const folder = scratchFolder();
  const path = join(folder, "crm.db");
  new Sqlite(path).exec("CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT)").close();
  const sqlConnections = {
    crm: { path },
    reports: { path, readOnly: true },
    acme: { path, tenants: ["acme*"] },
  };
  const api = await executor({ sqlConnections, ...settings });
  const sql = (query, params, more, overrides) =>
    api.outcome("sql.query", { connection: "crm", query, params, ...more }, overrides);
  return { api, sql, path, folder };
}

function isLocked(path) {
  const db = new Sqlite(path, { timeout: 0 });
  try {
    db.exec("BEGIN IMMEDIATE");
    return false;
  } catch {
    return true;
  } finally {
    db.close();
  }
}

test("is off until a connection is named, and a connection needs a path or a url", async () => {
  const reply = await (await executor()).perform("sql.query", { connection: "crm", query: "SELECT 1" });
  expectProblem(reply, 403, "ACTION_DISABLED");
  expect(reply.body.detail).toContain("sqlConnections");
  await expect(executor({ sqlConnections: { crm: {} } })).rejects.toThrow("sqlConnections.crm needs either");
});

test("binds parameters and keeps values as they are", async () => {
  const { api, sql } = await crm();
  const name = "Robert'); DROP TABLE people; --";
  expect((await sql("INSERT INTO people (name) VALUES (?), (?)", [name, 7])).result).toEqual({
    rows: [],
    rowCount: 2,
  });
  expect((await sql("SELECT name FROM people ORDER BY id")).result).toEqual({
    rows: [{ name }, { name: "7" }],
    rowCount: 2,
  });
  expect((await sql("SELECT $2 AS b, $1 AS a", [true, { x: 1 }])).result.rows).toEqual([
    { a: 1, b: '{"x":1}' },
  ]);
  expect(
    (await sql("/* why */ SELECT :v AS v, x'00ff' AS b, 1e999 AS f", { v: "a\u0000b" })).result.rows,
  ).toEqual([{ v: "a\u0000b", b: "AP8=", f: "Infinity" }]);

  const sent = command("sql.query", {
    connection: "crm",
    query: "SELECT ? + 2 AS __proto__",
    params: ["BIG"],
  });
  const body = JSON.stringify(sent).replace('"BIG"', "9007199254740993");
  expect((await api.post(`/actions/${sent.target}/execute`, body, PATIENT)).text).toContain(
    '{"__proto__":9007199254740995}',
  );
});

test("a wrong statement fails for good, and nothing reaches another file or the next run", async () => {
  const { sql, folder } = await crm();
  const other = join(folder, "other.db");
  for (const query of [
    `ATTACH '${other}' AS other`,
    `VACUUM INTO '${other}'`,
    `-- SELECT\n; VACUUM INTO '${other}'`,
    "EXPLAIN PRAGMA hard_heap_limit = 1",
    "BEGIN",
  ])
    expect((await sql(query)).error, query).toMatchObject({ code: "SQL_REFUSED", retryable: false });
  for (const query of [
    `SELECT 1; VACUUM INTO '${other}'`,
    "SELECT * FROM nobody",
    "SELECT ?",
    "SELECT load_extension('x')",
  ])
    expect((await sql(query)).error, query).toMatchObject({ code: "SQL_FAILED", retryable: false });
  expect(existsSync(other)).toBe(false);

  expect((await sql("CREATE TEMP TABLE scratch (a)")).result.rowCount).toBe(0);
  expect((await sql("SELECT * FROM scratch")).error.message).toContain("no such table");
});

test("readOnly and tenants hold", async () => {
  const { sql } = await crm();
  expect((await sql("DELETE FROM people", [], { connection: "reports" })).error.details).toEqual({
    code: "SQLITE_READONLY",
  });
  for (const connection of ["acme", "constructor"])
    expect((await sql("SELECT 1", [], { connection })).error.code).toBe("SQL_CONNECTION_UNKNOWN");
  expect((await sql("SELECT 1", [], { connection: "acme" }, { tenant: "acme-eu" })).result.rowCount).toBe(1);
});

test("endless rows stop at the limit, and a write whose rows are too large is undone", async () => {
  const { sql } = await crm({ maxResultBytes: 2000 });
  for (const query of [
    `${COUNTING} SELECT i FROM n`,
    "INSERT INTO people (name) VALUES (hex(zeroblob(2000))) RETURNING name",
  ])
    expect((await sql(query)).error).toMatchObject({ code: "RESULT_TOO_LARGE", retryable: false });
  expect((await sql("SELECT * FROM people")).result.rowCount).toBe(0);
});

test("cancel and timeout stop a statement, undo it and free the file", async () => {
  const { api, sql, path } = await crm();
  const { runId } = await api.begin("sql.query", { connection: "crm", query: ENDLESS_WRITE });
  await eventually(() => expect(isLocked(path)).toBe(true));
  expect((await api.outcome("core.echo", 1)).result).toBe(1);
  await api.cancel(runId);
  await eventually(() => expect(isLocked(path)).toBe(false));
  expect((await api.runEnded(runId)).status).toBe("CANCELLED");

  expect((await sql(ENDLESS_WRITE, [], { timeout: 300 })).error).toMatchObject({
    code: "TIMEOUT",
    retryable: true,
  });
  expect((await sql("SELECT * FROM people", [], { connection: "reports" })).result.rowCount).toBe(0);
  expect(isLocked(path)).toBe(false);
});

test("a read-only connection recovers from the journal of a cancelled write", async () => {
  const { api, sql, path } = await crm();
  await sql("CREATE TABLE blobs (b)");
  const query = `${COUNTING} INSERT INTO blobs SELECT zeroblob(1000000) FROM n WHERE i < 24`;
  const { runId } = await api.begin("sql.query", { connection: "crm", query });
  await eventually(() => expect(statSync(path).size).toBeGreaterThan(1e6));
  await api.cancel(runId);
  expect((await sql("SELECT 1 FROM blobs", [], { connection: "reports" })).result.rowCount).toBe(0);
});

test("more queries than processes all get their own answer", async () => {
  const { sql } = await crm();
  const numbers = Array.from({ length: 12 }, (_, n) => n);
  const outcomes = await Promise.all(numbers.map((n) => sql("SELECT ? AS n", [n])));
  expect(outcomes.map(({ result }) => result.rows[0].n)).toEqual(numbers);
});
