import { describeThrown } from "@waybill/protocol";
import type { Client, ClientBase, ClientConfig } from "pg";
import { StartupError } from "../../startup-error.ts";
import { migrate, type StoreSchema } from "../migrations.ts";
import { definition } from "./dialect.ts";

export type Driver = typeof import("pg");

const BIGINT = 20;
/** Any number will do, as long as every Waybill uses the same. */
const MIGRATION_LOCK = 0x77_61_79_62;

export async function loadDriver(): Promise<Driver> {
  return import("pg");
}

export function namespaceOf(schema: StoreSchema): string {
  return `waybill_${schema.name}`;
}

export function clientConfig(driver: Driver, url: string): ClientConfig {
  const types = new driver.TypeOverrides();
  types.setTypeParser(BIGINT, Number);
  return {
    connectionString: url,
    types,
    fallback_application_name: "waybill",
    connectionTimeoutMillis: 5000,
    keepAlive: true,
  };
}

/** The URL without its credentials or options. */
export function describeUrl(url: string): string {
  if (!URL.canParse(url)) return "the database URL";
  const { host, pathname } = new URL(url);
  return host + pathname;
}

/** Runs a task of the start or of a tool in one transaction, on a connection with no time limits. */
export async function inTransaction<Result>(
  url: string,
  task: (client: Client) => Promise<Result>,
): Promise<Result> {
  const driver = await loadDriver();
  let client: Client | undefined;
  try {
    client = new driver.Client(clientConfig(driver, url));
    // The query in progress fails with the same error.
    client.on("error", () => {});
    await client.connect();
    await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
    const result = await task(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot use PostgreSQL at ${describeUrl(url)}: ${describeThrown(error)}.`);
  } finally {
    await client?.end();
  }
}

/** Leaves the transaction in the service's schema. Replicas that boot together take turns on the lock. */
export async function migratePostgres(client: ClientBase, schema: StoreSchema): Promise<void> {
  const namespace = namespaceOf(schema);
  const scalar = async (text: string): Promise<unknown> =>
    (await client.query({ text, rowMode: "array" })).rows[0]?.[0];
  const encoding = await scalar("SHOW server_encoding");
  if (encoding !== "UTF8" && encoding !== "SQL_ASCII") {
    throw new StartupError(
      `The database's encoding is ${encoding}, which cannot hold every payload. Create it as UTF8.`,
    );
  }
  await client.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  // IF NOT EXISTS would need the right to create schemas even where an administrator has made this one.
  if (!(await scalar(`SELECT 1 FROM pg_namespace WHERE nspname = '${namespace}'`)))
    await client.query(`CREATE SCHEMA ${namespace}`);
  await client.query(`SET LOCAL search_path = ${namespace}`);
  await migrate({ exec: async (script) => void (await client.query(definition(script))), scalar }, schema);
}
