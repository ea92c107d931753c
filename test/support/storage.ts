import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, sql, systemPlatform } from "@waybill/runtime";
import { inject, onTestFinished } from "vitest";
import { queryPostgres } from "./postgres.ts";

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "waybill-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty installation on the database under test. Give it to several servers in turn to restart one. */
export async function newStorage() {
  const server = inject("postgresUrl");
  return server
    ? storageAt({ databaseUrl: await newDatabase(server) })
    : storageAt({ data: scratchFolder() });
}

/** The URL of an empty database on that server. */
export async function newDatabase(server = inject("postgresUrl")) {
  const name = `test_${randomBytes(8).toString("hex")}`;
  await queryPostgres(server, `CREATE DATABASE ${name}`);
  return new URL(name, server).href;
}

export function storageAt(settings) {
  return {
    settings,
    flags: settings.databaseUrl ? ["--database-url", settings.databaseUrl] : ["--data", settings.data],
    /** Reads a service's tables from outside. Columns arrive in camelCase. */
    async rows(service, text) {
      const stores = await openStores(
        [service],
        "tool",
        { ...defaultSettings(), ...settings },
        systemPlatform(silentLogger()),
      );
      return stores[service].read(sql(text)({})).finally(() => closeStores(stores));
    },
  };
}
