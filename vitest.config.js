import { defineConfig } from "vitest/config";

const onEitherDatabase = "test/{store,executor,orchestrator,loop,code}/**/*.test.ts";
const onPostgresOnly = "test/postgres/**/*.test.ts";

const project = (name, options) => ({ extends: true, test: { name, ...options } });

export default defineConfig({
  test: {
    // Tests start real processes; on a small machine those share the cores with the test runner.
    testTimeout: 90_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    // Most of a test's time is spent waiting, so even two cores can keep two files going.
    maxWorkers: 2,
    projects: [
      project("unit", { include: ["{protocol,packages,services}/**/*.test.ts"] }),
      project("sqlite", {
        include: ["test/**/*.test.ts"],
        exclude: [onPostgresOnly, "**/node_modules"],
        globalSetup: "test/console/chromium.js",
      }),
      project("postgres", {
        include: [onEitherDatabase, onPostgresOnly, "test/console/hints.test.ts"],
        globalSetup: "test/support/global-postgres.ts",
      }),
    ],
  },
});
