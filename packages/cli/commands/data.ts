import { SCHEMAS } from "@waybill/host";
import { fieldErrors } from "@waybill/protocol";
import { backUpSqlite, loadSettings, moveToPostgres, SETTINGS, StartupError } from "@waybill/runtime";
import type { Command } from "commander";
import { type Flags, withSettings } from "../options.ts";
import { printJson, table } from "../output.ts";

export function addDataCommands(program: Command): void {
  const backup = program
    .command("backup <folder>")
    .description("copy the SQLite data to a new folder, also while a server runs");
  withSettings(backup, ["data"]).action(backUp);
  const migrate = program
    .command("migrate")
    .description("move a stopped SQLite installation to PostgreSQL")
    .requiredOption("--to <url>", "an empty PostgreSQL database");
  withSettings(migrate, ["data"]).action(move);
}

async function backUp(destination: string, flags: Flags): Promise<void> {
  const { data, databaseUrl } = loadSettings(flags, process.env);
  if (databaseUrl && !flags.data) {
    throw new StartupError(
      "This installation uses PostgreSQL. Back it up with pg_dump, or name a SQLite folder with --data.",
    );
  }
  const files = await backUpSqlite(data, Object.values(SCHEMAS), destination);
  if (flags.json) printJson({ folder: destination, files });
  else
    console.log(
      `${table(files.map(({ file, bytes }) => [file, `${bytes} bytes`]))}\n\nTo restore: waybill serve --data ${destination}`,
    );
}

async function move(flags: Flags & { to: string }): Promise<void> {
  const [fault] = fieldErrors(SETTINGS.databaseUrl.schema, flags.to);
  if (fault) throw new StartupError(`--to is not a PostgreSQL URL. ${fault.hint}`);
  const tables = await moveToPostgres(
    loadSettings(flags, process.env).data,
    Object.values(SCHEMAS),
    flags.to,
  );
  const rows = tables.map((moved) => [moved.service, moved.table, `${moved.rows} rows`]);
  if (flags.json) printJson({ tables });
  else console.log(`${table(rows)}\n\nMoved. Start Waybill with --database-url from now on.`);
}
