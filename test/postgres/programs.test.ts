import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/index.ts";
import { installedPrograms } from "../support/postgres-programs.ts";

/** A folder that `nobody` can enter, and a way to put programs in it that only tell their version. */
function machine() {
  const root = scratchFolder();
  function install(path, version, programs = ["initdb", "postgres"]) {
    const folder = join(root, path);
    mkdirSync(folder, { recursive: true });
    for (const name of programs) {
      writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} (PostgreSQL) ${version}"\n`);
      chmodSync(join(folder, name), 0o755);
    }
    spawnSync("chmod", ["-R", "a+rX", root]);
    return folder;
  }
  return { debian: join(root, "debian"), install };
}

test("POSTGRES_BIN comes before the PATH, and the PATH before Debian's newest", () => {
  const { debian, install } = machine();
  const [POSTGRES_BIN, PATH] = [install("chosen", "15.1"), install("path", "16.2")];
  install("debian/15/bin", "15.18");
  const newest = install("debian/17/bin", "17.4");

  expect(installedPrograms({ POSTGRES_BIN, PATH }, debian)).toBe(POSTGRES_BIN);
  expect(installedPrograms({ PATH }, debian)).toBe(PATH);
  expect(installedPrograms({}, debian)).toBe(newest);
});

test("an old or partial installation is passed over, and refused if it was chosen", () => {
  const { debian, install } = machine();
  const [old, partial] = [install("old", "13.9"), install("partial", "17.4", ["initdb"])];

  expect(installedPrograms({ PATH: [old, partial].join(delimiter) }, debian)).toBeUndefined();
  expect(() => installedPrograms({ POSTGRES_BIN: old })).toThrow("13.9, and 15 or later is needed");
  expect(() => installedPrograms({ POSTGRES_BIN: partial })).toThrow("it has no postgres");
});
