import { queryPostgres, startPostgres } from "../../test/support/postgres.ts";
import { cpuMs } from "../harness/processes.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import type { Session, System } from "../harness/workload.ts";

const TOTALS = `
  SELECT pg_snapshot_xmax(pg_current_snapshot())::text::bigint AS "Commits",
         SUM(calls) FILTER (WHERE query !~* '^\\s*(BEGIN|COMMIT)') AS "Statements",
         SUM(rows) FILTER (WHERE query ~* '^\\s*(INSERT|UPDATE|DELETE|WITH.*(INSERT INTO|\\mSET\\M))') AS "Rows written",
         pg_current_wal_lsn() - '0/0' AS "WAL bytes",
         pg_database_size(current_database()) AS "Stored bytes"
  FROM pg_stat_statements`;

/** The same work on a new PostgreSQL with default durability, and what it costs the database. */
export function onPostgres(
  begin: (sandbox: Sandbox, env: Record<string, string>, url: string) => Promise<Session>,
): System {
  return {
    name: "waybill-postgres",
    description: "`serve` on a PostgreSQL that shares the cores; its memory is not counted",
    async start(sandbox) {
      const postgres = await startPostgres({ shared_preload_libraries: "pg_stat_statements" });
      sandbox.defer(postgres.remove);
      await queryPostgres(postgres.url, "CREATE EXTENSION pg_stat_statements");
      return {
        ...(await begin(sandbox, { WAYBILL_DATABASE_URL: postgres.url }, postgres.url)),
        async usage() {
          const [totals = {}] = await queryPostgres(postgres.url, TOTALS);
          const counts = Object.entries(totals).map(([name, total]) => [name, Number(total)]);
          return { ...Object.fromEntries(counts), "Database CPU ms": cpuMs(postgres.pid() ?? 0) };
        },
      };
    },
  };
}
