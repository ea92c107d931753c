import { StartupError } from "../startup-error.ts";

/** A service's tables. Migrations are numbered by position from 1; a released one is never edited. */
export interface StoreSchema {
  name: string;
  migrations: readonly string[];
}

/** What migrating needs from a connection that is inside an exclusive transaction. */
export interface MigrationSession {
  exec(script: string): void | Promise<void>;
  scalar(query: string): unknown;
}

export async function migrate(session: MigrationSession, { name, migrations }: StoreSchema): Promise<void> {
  await session.exec("CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)");
  const current = Number(await session.scalar("SELECT COALESCE(MAX(version), 0) FROM migrations"));
  if (current > migrations.length) {
    throw new StartupError(
      `The ${name}'s database is at version ${current}, but this Waybill knows only ${migrations.length}. ` +
        "A newer Waybill has used it: upgrade this one. The database was not changed.",
    );
  }
  for (const [index, script] of migrations.entries()) {
    if (index >= current) await session.exec(`${script}; INSERT INTO migrations VALUES (${index + 1})`);
  }
}
