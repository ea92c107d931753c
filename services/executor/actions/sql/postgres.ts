import {
  describeThrown,
  FailureError,
  failure,
  type Json,
  type JsonObject,
  oversize,
  stringifyJson,
} from "@waybill/protocol";
import { type EgressPolicy, systemClock, unlessAborted, within } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import type { Pool, PoolClient, QueryArrayConfig } from "pg";
import { transportCode } from "../http/send.ts";
import { cancelStatement, clientConfig } from "./postgres-connection.ts";
import { jsonTypes, OUTPUT_FORMS, toParameter } from "./postgres-values.ts";
import { databaseFailure, type Rows, refused, type Statement, tooManyBytes, verbOf } from "./statement.ts";

type Driver = typeof import("pg");

const POOL = { max: 10, idleTimeoutMillis: 30_000, connectionTimeoutMillis: 30_000 };
const MOST_POOLS = 100;
const CLOSE_TIMEOUT_MS = 3000;

/** These would seem to work and have no effect. What a statement may touch is up to the role's privileges. */
const POINTLESS = /^(BEGIN|START|COMMIT|END|ROLLBACK|ABORT|SAVEPOINT|RELEASE|PREPARE|SET|RESET|LISTEN|COPY)$/;
/** SQLSTATEs: connection, rollback (deadlock, serialization), resources, operator, system, lock not available. */
const TRANSIENT = /^(08(?!P01)|40|53|57|58|55P03)/;
/** SQLSTATEs that undo a transaction, even at its commit: data, constraint, rollback, access rule, PL/pgSQL. */
const UNDONE = /^(22|23|40(?!003)|42|P0)/;

/** Runs statements on PostgreSQL servers, with a pool for each URL. */
export class PostgresServers {
  readonly #pools = new LRUCache<string, Pool>({
    max: MOST_POOLS,
    dispose: (pool) => {
      const ending = pool.end().finally(() => this.#ending.delete(ending));
      this.#ending.add(ending);
    },
  });
  readonly #ending = new Set<Promise<void>>();

  async run(url: string, egress: EgressPolicy, statement: Statement): Promise<Rows> {
    const verb = verbOf(statement.query);
    if (POINTLESS.test(verb))
      throw refused(`${verb} cannot be used: each query is one statement in a transaction of its own`);
    const { params, signal } = statement;
    if (!Array.isArray(params)) throw refused("On PostgreSQL params must be a list, for $1, $2 and so on");

    const driver = await import("pg");
    try {
      signal.throwIfAborted();
      const client = await checkOut(this.#poolFor(driver, url, egress), signal);
      return await transact(driver, client, statement, params);
    } catch (error) {
      throw failureOf(driver, error);
    }
  }

  async close(): Promise<void> {
    this.#pools.clear();
    // A pool also waits for a connection that is still opening, to a host that may never answer.
    await within(systemClock, CLOSE_TIMEOUT_MS, Promise.all(this.#ending));
  }

  #poolFor(driver: Driver, url: string, egress: EgressPolicy): Pool {
    const known = this.#pools.get(url);
    if (known) return known;
    const pool = new driver.Pool({ ...clientConfig(url, egress), ...POOL, types: jsonTypes(driver.types) });
    // The pool drops an idle connection that breaks, and a busy one fails its query.
    pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
    this.#pools.set(url, pool);
    return pool;
  }
}

async function checkOut(pool: Pool, signal: AbortSignal): Promise<PoolClient> {
  const connecting = pool.connect();
  try {
    return await unlessAborted(connecting, signal);
  } catch (error) {
    connecting.then((client) => client.release()).catch(() => {});
    throw error;
  }
}

/** Commits only once the rows are known to fit. The client goes back to its pool clean, or is closed. */
async function transact(
  driver: Driver,
  client: PoolClient,
  statement: Statement,
  params: Json[],
): Promise<Rows> {
  const { readOnly, timeoutMs, signal } = statement;
  // The server's own limit stops the statement if this process dies. It comes late, so that ours is first.
  const limit = `SET LOCAL statement_timeout = ${Math.min(Math.ceil(timeoutMs) + 1000, 2 ** 31 - 1)}`;
  let committing = false;
  try {
    await unlessAborted(
      client.query(`BEGIN ${readOnly ? "READ ONLY" : ""}; ${limit}; ${OUTPUT_FORMS}`),
      signal,
    );
    const rows = await unlessAborted(readRows(driver, client, statement, params), signal);
    committing = !readOnly;
    await unlessAborted(client.query(readOnly ? "ROLLBACK" : "COMMIT"), signal);
    recycle(client);
    return rows;
  } catch (error) {
    // The driver gives the severity only in the server's language, so the code has to tell as well.
    if (
      error instanceof driver.DatabaseError &&
      (error.severity === "ERROR" || UNDONE.test(error.code ?? ""))
    ) {
      recycle(client, "ROLLBACK");
      throw error;
    }
    client.connection.stream.pause();
    await cancelStatement(client);
    discard(client);
    if (!committing) throw error;
    const message = `PostgreSQL did not confirm the commit (${describeThrown(error)}). Check whether the statement took effect`;
    throw new FailureError(failure("UNCERTAIN", message));
  }
}

/** DISCARD ALL drops settings, temporary tables and advisory locks. The run does not wait for it. */
function recycle(client: PoolClient, first?: string): void {
  const giveUp = setTimeout(() => client.connection.stream.destroy(), 5000);
  const clean = async (): Promise<void> => {
    if (first) await client.query(first);
    await client.query("DISCARD ALL");
  };
  clean()
    .then(
      () => client.release(),
      () => discard(client),
    )
    .finally(() => clearTimeout(giveUp));
}

function discard(client: PoolClient): void {
  client.connection.stream.destroy();
  client.release(true);
}

function readRows(
  driver: Driver,
  client: PoolClient,
  { query: text, maxBytes }: Statement,
  params: Json[],
): Promise<Rows> {
  // The extended protocol takes a single statement, also when there are no parameters.
  const config: QueryArrayConfig & { queryMode: "extended" } = {
    text,
    values: params.map(toParameter),
    rowMode: "array",
    queryMode: "extended",
  };
  const { stream } = client.connection;
  return new Promise((resolve, reject) => {
    const rows: JsonObject[] = [];
    let bytes = 0;
    let received = 0;
    // The driver buffers a whole row before it shows any of it, and one value can be a gigabyte.
    const meter = (chunk: Buffer): void => {
      received += chunk.length;
      if (received > 4 * maxBytes + 2 ** 20) reject(tooManyBytes(maxBytes));
    };
    stream.on("data", meter);

    const query = new driver.Query<Json[]>(config);
    query.on("row", (values, result) => {
      if (bytes > maxBytes) return;
      const fields = result?.fields ?? [];
      const row = Object.fromEntries(fields.map(({ name }, index) => [name, values[index] ?? null]));
      // This runs in the driver's socket handler, where overflowing the stack would end the process.
      const fits = !oversize(row, { maxBytes, maxDepth: 1000 });
      bytes += fits ? Buffer.byteLength(stringifyJson(row)) + 1 : Infinity;
      if (bytes > maxBytes) reject(tooManyBytes(maxBytes));
      else rows.push(row);
    });
    query.on("end", ({ rowCount }) => {
      stream.off("data", meter);
      const result = { rows, rowCount: rowCount ?? rows.length };
      if (oversize(result, { maxBytes, maxDepth: Infinity })) reject(tooManyBytes(maxBytes));
      else resolve(result);
    });
    query.on("error", (error) => {
      stream.off("data", meter);
      reject(error);
    });
    client.query(query);
  });
}

function failureOf(driver: Driver, error: unknown): FailureError {
  if (error instanceof FailureError) return error;
  if (error instanceof driver.DatabaseError) {
    const { message, code = "XX000" } = error;
    return databaseFailure(message, code, TRANSIENT.test(code));
  }
  const message = `The connection to PostgreSQL failed: ${describeThrown(error)}`;
  return new FailureError(failure(transportCode(error), message));
}
