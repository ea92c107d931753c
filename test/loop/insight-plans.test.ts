import { BOTH_SERVICES, startServer } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform } from "@waybill/runtime";
import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { single } from "../../packages/runtime/database/postgres/dialect.ts";
import { client, newStorage } from "../support/index.ts";
import { lookUp, settled } from "./insight-support.ts";

/** A plan that walks a table, a tenant, or sorts. The workers' table has a row for each live process. */
const WALKS = {
  sqlite: /SCAN (?!oldest|ready|workers)|_by_tenant|FOR ORDER BY/,
  postgres:
    /Seq Scan on (?!workers)|_by_tenant|executions_by_(status|workflow)|Scan using (?!workers)[^\n]*\n(?!\s*Index Cond)/,
};

/** As the servers' own sessions plan it: once, for any parameters. */
async function postgresPlanner(databaseUrl, service) {
  const session = new pg.Client(databaseUrl);
  await session.connect();
  onTestFinished(() => session.end());
  const off = ["seqscan", "bitmapscan", "hashjoin", "mergejoin"].map((name) => `SET enable_${name} = off;`);
  await session.query(`SET search_path = waybill_${service}; SET jit = off; ${off.join("")}`);
  // EXPLAIN (GENERIC_PLAN) would be shorter, but version 15 lacks it.
  await session.query("SET plan_cache_mode = force_generic_plan");
  return async ({ statement }) => {
    const { text, parameters } = single(statement.text);
    const nulls = parameters.map(() => "NULL").join();
    await session.query(`DEALLOCATE ALL; PREPARE planned AS ${text}`);
    const { rows } = await session.query(`EXPLAIN (COSTS OFF) EXECUTE planned${nulls && `(${nulls})`}`);
    return rows.map((row) => `${row["QUERY PLAN"]}\n`).join("");
  };
}

const sqlitePlanner =
  (db) =>
  async ({ statement, params }) => {
    const rows = await db.read({ statement: { text: `EXPLAIN QUERY PLAN ${statement.text}` }, params });
    return rows.map(({ detail }) => detail).join("\n");
  };

test("every read of a timeline or an overview goes through a fitting index", async () => {
  const { settings } = await newStorage();
  const server = await startServer({
    services: BOTH_SERVICES,
    env: {},
    platform: systemPlatform(silentLogger()),
    settings: { ...defaultSettings(), port: 0, ...settings },
  });
  onTestFinished(server.stop);
  const api = client(server.url);
  const { id, traceId } = await api.runToEnd({ name: "w", steps: [{ id: "a", action: "core.echo" }] });
  await settled(api, id);
  // So that only the requests below read.
  await server.services.stop();

  const stores = BOTH_SERVICES.map((service) => server.services[service].outbox.db);
  const spies = stores.map((db) => vi.spyOn(db, "read"));
  for (const each of [id, traceId, "unknown"]) await lookUp(api, each);
  await api.get("/api/v1/overview");

  for (const [index, service] of BOTH_SERVICES.entries()) {
    const queries = new Map(spies[index].mock.calls.map(([query]) => [query.statement.text, query]));
    expect(queries.size).toBeGreaterThan(12);
    const { databaseUrl } = settings;
    const planOf = databaseUrl ? await postgresPlanner(databaseUrl, service) : sqlitePlanner(stores[index]);
    for (const [text, query] of queries) {
      // The gate's look for tokens, the few refusals of one run, and a tenant's 100 subscriptions at most.
      if (/FROM (tokens|refused_completions|subscriptions)/.test(text)) continue;
      const plan = await planOf(query);
      expect.soft(plan, text).not.toMatch(databaseUrl ? WALKS.postgres : WALKS.sqlite);
    }
  }
});
