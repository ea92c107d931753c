import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { StartupError } from "../startup-error.ts";
import { defaultSettings, loadSettings } from "./load.ts";
import { SETTINGS, variableOf } from "./settings.ts";

function configFile(text) {
  const folder = mkdtempSync(join(tmpdir(), "waybill-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "waybill.yaml"), text);
  return join(folder, "waybill.yaml");
}

test("an empty file and empty variables leave the defaults", () => {
  expect(loadSettings({ config: configFile("") }, { WAYBILL_PORT: "" })).toEqual(defaultSettings());
  expect(defaultSettings()).toMatchObject({ host: "127.0.0.1", lease: 15_000, outboxRetryMaxAttempts: 5 });
});

test("a flag beats a variable, which beats its alias, which beats the file", () => {
  const file = { WAYBILL_CONFIG: configFile("outboxBatchSize: 4") };
  const alias = { ...file, OPENACT_OUTBOX_BATCH_SIZE: "3" };
  const variable = { ...alias, WAYBILL_OUTBOX_BATCH_SIZE: "2" };
  const sources = [
    [{ outboxBatchSize: "1" }, variable],
    [{}, variable],
    [{}, alias],
    [{}, file],
  ];
  expect(sources.map(([flags, env]) => loadSettings(flags, env).outboxBatchSize)).toEqual([1, 2, 3, 4]);
});

test("reads each kind from text", () => {
  const eventRoutes = [{ source: "trn:*", url: "http://127.0.0.1:1" }];
  const flags = {
    port: "0",
    token: "123",
    lease: "1m",
    allowEnv: "A, B_*",
    eventRoutes: JSON.stringify(eventRoutes),
  };
  expect(loadSettings(flags, {})).toMatchObject({
    port: 0,
    token: "123",
    lease: 60_000,
    allowEnv: ["A", "B_*"],
    eventRoutes,
  });
});

test("a path in the file is relative to the file", () => {
  const config = configFile("data: store");
  expect(loadSettings({ config }, {}).data).toBe(join(dirname(config), "store"));
  expect(loadSettings({ config, data: "here" }, {}).data).toBe("here");
});

test("names every bad setting as it was given, and never shows a secret", () => {
  const load = () =>
    loadSettings(
      { port: "70000", token: "two words" },
      { WAYBILL_LEASE: "0s", OPENACT_OUTBOX_BATCH_SIZE: "x" },
    );
  expect(load).toThrow(
    /^--port .*\n--token .*\nWAYBILL_LEASE .*longer than zero.*\nOPENACT_OUTBOX_BATCH_SIZE /,
  );
  expect(load).not.toThrow("two words");
});

test("points at a mistake in the file, or says that there is no file", () => {
  const config = configFile("port: 1\nleese: 5s\n");
  expect(() => loadSettings({ config }, {})).toThrow(/waybill\.yaml:2:.*Did you mean "lease"/s);
  expect(() => loadSettings({ config: `${config}.gone` }, {})).toThrow("Cannot read the config file");
});

test("any text is read, or refused by name", () => {
  const handled = (name, text) => {
    try {
      return Boolean(loadSettings({}, { [variableOf(name)]: text }));
    } catch (error) {
      return error instanceof StartupError && error.message.startsWith(variableOf(name));
    }
  };
  const texts = fc.oneof(fc.string(), fc.json({ maxDepth: 2 }), fc.constantFrom("1e400", "0.0001ms"));
  fc.assert(fc.property(fc.constantFrom(...Object.keys(SETTINGS)), texts, handled), {
    seed: 1,
    numRuns: 500,
  });
});
