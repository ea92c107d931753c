// What every database must do for the services. The same tests run on SQLite and on PostgreSQL.
import {
  fromTextColumn,
  openPostgres,
  openSqlite,
  readPage,
  silentLogger,
  sql,
  systemPlatform,
  toTextColumn,
} from "@waybill/runtime";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { newStorage } from "../support/index.ts";

const first = `
  CREATE TABLE things (id TEXT PRIMARY KEY, name TEXT UNIQUE, version BIGINT NOT NULL, lease_until BIGINT);
  CREATE TABLE notes (thing_id TEXT NOT NULL, note TEXT NOT NULL)`;

const insert = sql("INSERT INTO things (id, name, version) VALUES (:id, :name, 0) ON CONFLICT DO NOTHING");
const advance = sql("UPDATE things SET version = :next WHERE id = :id AND version = :seen");
const remove = sql("DELETE FROM things WHERE id = :id");
const note = sql("INSERT INTO notes (thing_id, note) VALUES (:id, :note)");
const things = sql("SELECT * FROM things ORDER BY id");
const notes = sql("SELECT * FROM notes ORDER BY thing_id, note");
const claim = sql(`
  UPDATE things SET lease_until = :dbNow + :leaseMs
  WHERE id IN (SELECT id FROM things WHERE lease_until IS NULL OR lease_until < :dbNow
               LIMIT :limit FOR UPDATE SKIP LOCKED)
  RETURNING id`);

async function open({ storage, migrations = [first] } = {}) {
  const { data, databaseUrl: url } = (storage ?? (await newStorage())).settings;
  const platform = systemPlatform(silentLogger());
  const schema = { name: "contract", migrations };
  const db = await (url
    ? openPostgres(schema, { url, connections: 4, leaseMs: 15_000 }, platform)
    : openSqlite(schema, { folder: data, role: "tool" }, platform.clock));
  onTestFinished(() => db.close());
  return db;
}

test("a write's queries are stored only if its guard holds", async () => {
  const db = await open();
  const create = (id, name) =>
    db.commit({ guard: insert({ id, name }), queries: [note({ id, note: name })] });
  expect(await Promise.all([create("a", "x"), create("b", "y")])).toEqual([true, true]);
  expect(await Promise.all([create("a", "z"), create("c", "x"), create("d", "w")])).toEqual([
    false,
    false,
    true,
  ]);
  expect((await db.read(notes({}))).map(({ thingId, note }) => thingId + note)).toEqual(["ax", "by", "dw"]);
});

test("of the writes that race for one row, in one group or from two connections, exactly one wins", async () => {
  const storage = await newStorage();
  const dbs = [await open({ storage }), await open({ storage })];
  const race = (write) => Promise.all(Array.from({ length: 20 }, (_, n) => dbs[n % 2].commit(write(n))));

  const inserts = await race((n) => ({ guard: insert({ id: "a", name: `n${n}` }) }));
  const rivals = await race((n) => ({ guard: insert({ id: `id${n}`, name: "taken" }) }));
  const updates = await race((n) => ({
    guard: advance({ id: "a", seen: 0, next: n + 1 }),
    queries: [note({ id: "a", note: `${n}` })],
  }));

  for (const results of [inserts, rivals, updates]) expect(results.filter(Boolean)).toHaveLength(1);
  const winner = updates.indexOf(true);
  expect(await dbs[0].read(things({}))).toMatchObject([
    { name: `n${inserts.indexOf(true)}`, version: winner + 1 },
    { id: `id${rivals.indexOf(true)}` },
  ]);
  expect(await dbs[1].read(notes({}))).toEqual([{ thingId: "a", note: `${winner}` }]);
  const guard = remove({ id: "a" });
  expect((await race(() => ({ guard }))).filter(Boolean)).toHaveLength(1);
});

test("one bad write fails alone, and leaves nothing of itself", async () => {
  const db = await open();
  const writes = Array.from({ length: 9 }, (_, n) =>
    db.commit({
      guard: insert({ id: `t${n}` }),
      queries: [note({ id: `t${n}`, note: n === 4 ? null : "fine" })],
    }),
  );
  const settled = (await Promise.allSettled(writes)).map(({ status }) => status);
  expect(settled).toEqual(settled.map((_, n) => (n === 4 ? "rejected" : "fulfilled")));
  expect((await db.read(things({}))).map(({ id }) => id)).toEqual([
    "t0",
    "t1",
    "t2",
    "t3",
    "t5",
    "t6",
    "t7",
    "t8",
  ]);
});

test("onCommit runs for the writes that were stored, and only then", async () => {
  const db = await open();
  const heard = [];
  const write = (id) => ({
    guard: insert({ id, name: "same" }),
    queries: [{ ...note({ id, note: "" }), onCommit: () => heard.push(id) }],
  });
  const pending = db.commit(write("a"));
  expect(heard).toEqual([]);
  await pending;
  await db.commit(write("b"));
  expect(heard).toEqual(["a"]);
});

test("closing stores the unhurried writes that are still waiting", async () => {
  const storage = await newStorage();
  const db = await open({ storage });
  const pending = db.commit({ guard: insert({ id: "a" }), unhurried: true });
  await db.close();
  expect(await pending).toBe(true);
  await expect(db.read(things({}))).rejects.toMatchObject({ code: "STORE_UNAVAILABLE" });
  expect(await (await open({ storage })).read(things({}))).toHaveLength(1);
});

test("concurrent claims take each row once, no more than their limit, and again once the lease is over", async () => {
  const storage = await newStorage();
  const dbs = [await open({ storage }), await open({ storage })];
  await dbs[0].commit({ queries: Array.from({ length: 50 }, (_, n) => insert({ id: `t${n}` })) });
  expect(await dbs[0].change(claim({ leaseMs: -1, limit: 50 }))).toHaveLength(50);

  const claims = await Promise.all(
    Array.from({ length: 10 }, (_, n) => dbs[n % 2].change(claim({ leaseMs: 600_000, limit: 7 }))),
  );
  expect(Math.max(...claims.map(({ length }) => length))).toBe(7);
  expect(new Set(claims.flat().map(({ id }) => id)).size).toBe(50);
  expect(claims.flat()).toHaveLength(50);
});

test("any string, and any safe integer, comes back as it went in", async () => {
  const db = await open();
  const awkward = ["a\u0000b", "\ud83d", '"\\', "{a,b}", "NULL", "", "'; DROP TABLE things; --", ":id $1"];
  const texts = [
    ...new Set([...awkward, ...fc.sample(fc.string({ unit: "binary" }), { seed: 1, numRuns: 200 })]),
  ];
  await db.commit({
    queries: texts.map((text, n) => insert({ id: String(n).padStart(4, "0"), name: toTextColumn(text) })),
  });
  await db.commit({ guard: advance({ id: "0000", seen: 0, next: Number.MAX_SAFE_INTEGER }) });
  const rows = await db.read(things({}));
  expect(rows.map(({ name }) => fromTextColumn(name))).toEqual(texts);
  expect(rows[0].version).toBe(Number.MAX_SAFE_INTEGER);
});

test("pages follow byte order and miss nothing", async () => {
  const db = await open();
  const ids = ["a", "B", "_", "a-1", "a.10", "a.2", "Z", "0"];
  await db.commit({ queries: ids.map((id) => insert({ id })) });
  const listing = { select: "SELECT * FROM things", key: "id", order: "ASC" };
  const seen = [];
  for (let page = {}; page.nextCursor !== null; ) {
    page = await readPage(db, listing, {}, { limit: 3, cursor: page.nextCursor });
    seen.push(...page.items.map(({ id }) => id));
  }
  expect(seen).toEqual(ids.sort());
});

test("migrations run once and in order, keep the data, and a failed one changes nothing", async () => {
  const storage = await newStorage();
  await (await open({ storage })).commit({ guard: insert({ id: "a" }) });
  const second =
    "ALTER TABLE things ADD COLUMN colour TEXT; UPDATE things SET colour = 'red', version = version + 1";
  await expect(
    open({ storage, migrations: [first, second, "CREATE TABLE things (id TEXT)"] }),
  ).rejects.toThrow(/already exists/);
  await open({ storage, migrations: [first, second] });
  const db = await open({ storage, migrations: [first, second] });
  expect(await db.read(sql("SELECT id, colour, version FROM things")({}))).toEqual([
    { id: "a", colour: "red", version: 1 },
  ]);
});

test("a database newer than the code is refused", async () => {
  const storage = await newStorage();
  await open({ storage, migrations: [first, "CREATE TABLE later (id TEXT)"] });
  await expect(open({ storage })).rejects.toThrow(/at version 2, but this Waybill knows only 1.*upgrade/);
});
