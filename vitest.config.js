import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{protocol,packages,services,test}/**/*.test.ts"],
    // Tests start real processes; on a small machine those share the cores with the test runner.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
