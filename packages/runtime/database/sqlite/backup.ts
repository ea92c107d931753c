import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { describeThrown } from "@waybill/protocol";
import Sqlite from "better-sqlite3";
import { StartupError } from "../../startup-error.ts";
import type { StoreSchema } from "../migrations.ts";
import { sqliteFile } from "./open.ts";

export interface BackedUp {
  file: string;
  bytes: number;
}

export function schemasIn(folder: string, schemas: StoreSchema[]): StoreSchema[] {
  const present = schemas.filter((schema) => existsSync(sqliteFile(folder, schema)));
  if (present.length === 0) throw new StartupError(`There is no Waybill data in ${folder}. Check --data.`);
  return present;
}

/**
 * Copies a folder's stores as they all stood at one moment, while a server goes on using them. The
 * copy is a data folder itself, and appears only once it is whole.
 */
export async function backUpSqlite(
  folder: string,
  schemas: StoreSchema[],
  destination: string,
): Promise<BackedUp[]> {
  const present = schemasIn(folder, schemas);
  const partial = `${resolve(destination)}.partial-${process.pid}`;
  const opened: Sqlite.Database[] = [];
  const connect = (schema: StoreSchema): Sqlite.Database => {
    const connection = new Sqlite(sqliteFile(folder, schema), {
      fileMustExist: true,
    });
    opened.push(connection);
    return connection;
  };

  try {
    if (existsSync(destination) && readdirSync(destination).length > 0) throw new Error("it is not empty");
    mkdirSync(partial, { recursive: true, mode: 0o700 });
    // Writes to every store are held off just long enough to open a snapshot of each.
    const locks = present.map((schema) => connect(schema).exec("BEGIN IMMEDIATE"));
    const snapshots = present.map((schema) => ({
      schema,
      connection: connect(schema).exec("BEGIN; SELECT 1 FROM migrations"),
    }));
    for (const lock of locks) lock.exec("ROLLBACK");

    for (const { schema, connection } of snapshots) {
      await connection.backup(sqliteFile(partial, schema), { progress: () => 2 ** 31 - 1 });
      syncToDisk(sqliteFile(partial, schema));
    }
    syncToDisk(partial);
    renameSync(partial, destination);
    syncToDisk(dirname(partial));
  } catch (error) {
    rmSync(partial, { recursive: true, force: true });
    throw new StartupError(`Cannot back up to ${destination}: ${describeThrown(error)}.`);
  } finally {
    for (const connection of opened) connection.close();
  }
  return present
    .map((schema) => sqliteFile(destination, schema))
    .map((file) => ({ file, bytes: statSync(file).size }));
}

function syncToDisk(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
