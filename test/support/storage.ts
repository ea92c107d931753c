import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { closeStores, openStores } from "@waybill/cli";
import { defaultSettings, sql, systemClock } from "@waybill/runtime";
import { onTestFinished } from "vitest";

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "waybill-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty installation on the database under test. Give it to several servers in turn to restart one. */
export async function newStorage() {
  const settings = { data: scratchFolder() };
  return {
    settings,
    flags: ["--data", settings.data],
    /** Reads a service's tables from outside. Columns arrive in camelCase. */
    async rows(service, text) {
      const stores = await openStores([service], "tool", { ...defaultSettings(), ...settings }, systemClock);
      return stores[service].read(sql(text)({})).finally(() => closeStores(stores));
    },
  };
}
