import type { Pool, PoolClient } from "pg";
import type { Platform } from "../../platform.ts";
import { type Database, notifyCommitted, storeUnavailable, type Write } from "../database.ts";
import { GroupCommit } from "../group-commit.ts";
import type { StoreSchema } from "../migrations.ts";
import { camelCase, type Query, toRows } from "../sql.ts";
import { clientConfig, inTransaction, loadDriver, migratePostgres, namespaceOf } from "./connection.ts";
import { PostgresReplicas } from "./replicas.ts";
import { singleQuery } from "./statements.ts";
import { commitGroup } from "./transaction.ts";

export interface PostgresOptions {
  url: string;
  connections: number;
  /** A replica that freezes in mid-transaction loses its row locks before it loses its leases. */
  leaseMs: number;
}

const QUERY_TIMEOUT_MS = 30_000;
const DEADLOCK = "40P01";
const DEADLOCK_RETRIES = 3;
/** Connection, transaction state (read-only, timed out), rollback, resources, operator action, I/O. */
const UNAVAILABLE = /^(08|25|28|3D|40|53|55|57|58)/;

export async function openPostgres(
  schema: StoreSchema,
  options: PostgresOptions,
  platform: Platform,
): Promise<Database> {
  await inTransaction(options.url, (client) => migratePostgres(client, schema));
  const driver = await loadDriver();
  const namespace = namespaceOf(schema);
  const config = { ...clientConfig(driver, options.url), pipeline: true, query_timeout: QUERY_TIMEOUT_MS };
  const pool = new driver.Pool({
    ...config,
    max: options.connections,
    onConnect(client) {
      // A connection that breaks while in use fails its query, and one that breaks while idle is dropped.
      client.on("error", () => {});
      return client.query(sessionSettings(namespace, options.leaseMs));
    },
  });
  pool.on("error", () => {});
  const replicas = new PostgresReplicas(platform, namespace, () => new driver.Client(config));
  await replicas.connect();
  return new PostgresDatabase(pool, replicas, platform, (error) =>
    error instanceof driver.DatabaseError ? error.code : undefined,
  );
}

/**
 * Every statement here is an index look-up, but plans are cached, and one made while a table was
 * empty would scan it for ever after. So the planner is left no other choice.
 */
function sessionSettings(namespace: string, leaseMs: number): string {
  return `
    SET search_path = ${namespace};
    SET default_transaction_isolation = 'read committed';
    SET idle_in_transaction_session_timeout = ${Math.max(1000, Math.round(leaseMs / 3))};
    SET plan_cache_mode = force_generic_plan;
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
    SET enable_material = off; SET jit = off;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`;
}

class PostgresDatabase implements Database {
  readonly replicas: PostgresReplicas;
  readonly #pool: Pool;
  readonly #groups: GroupCommit<Write, boolean>;
  readonly #sqlState: (error: unknown) => string | undefined;

  constructor(
    pool: Pool,
    replicas: PostgresReplicas,
    { clock }: Platform,
    sqlState: (error: unknown) => string | undefined,
  ) {
    this.replicas = replicas;
    this.#pool = pool;
    this.#sqlState = sqlState;
    this.#groups = new GroupCommit(clock, (writes) => this.#use((client) => commitGroup(client, writes)));
  }

  get backlog(): number {
    return this.#groups.backlog;
  }

  async read<Row>(query: Query<Row>): Promise<Row[]> {
    const { fields, rows } = await this.#use((client) =>
      client.query({ ...singleQuery(query), rowMode: "array" }),
    );
    return toRows(
      fields.map(({ name }) => camelCase(name)),
      rows,
    );
  }

  async commit(write: Write): Promise<boolean> {
    const held = await this.#groups.add(write, write.unhurried);
    if (held) notifyCommitted(write);
    return held;
  }

  /** Outside a transaction, a statement commits by itself. */
  change<Row>(query: Query<Row>): Promise<Row[]> {
    return this.read(query);
  }

  async close(): Promise<void> {
    await this.#groups.drain();
    await this.replicas.close();
    if (!this.#pool.ending) await this.#pool.end();
  }

  async #use<Result>(
    work: (client: PoolClient) => Promise<Result>,
    retries = DEADLOCK_RETRIES,
  ): Promise<Result> {
    const client = await this.#pool.connect().catch((error: unknown) => {
      throw storeUnavailable(error);
    });
    try {
      const result = await work(client);
      client.release();
      return result;
    } catch (error) {
      // Its state is unknown, and after a failover it may lead to a server that is now read-only.
      client.release(true);
      const state = this.#sqlState(error);
      if (state === DEADLOCK && retries > 0) return this.#use(work, retries - 1);
      throw state === undefined || UNAVAILABLE.test(state) ? storeUnavailable(error) : error;
    }
  }
}
