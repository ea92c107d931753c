import { expect, test } from "vitest";
import { executor, expectProblem } from "./support.ts";

test("core.echo returns any input", async () => {
  const api = await executor();
  for (const input of [null, false, 0, "", [], { a: [1, { b: null }] }]) {
    const { result, runId } = await api.outcome("core.echo", input);
    expect([result, (await api.run(runId)).result]).toEqual([input, input]);
  }
});

test("core.sleep waits at least ms and returns it", async () => {
  const api = await executor();
  const { result, runId } = await api.outcome("core.sleep", { ms: 50 });
  expect(result).toEqual({ ms: 50 });
  const { createdAt, endedAt } = await api.run(runId);
  expect(Date.parse(endedAt) - Date.parse(createdAt)).toBeGreaterThanOrEqual(50);
  for (const input of [null, {}, { ms: -1 }, { ms: "5" }])
    expectProblem(await api.perform("core.sleep", input), 422, "INVALID_INPUT");
});

test("core.fail fails with the given error", async () => {
  const api = await executor();
  const error = { message: "Out of stock", code: "NO_STOCK", retryable: true };
  expect((await api.outcome("core.fail", error)).error).toEqual(error);
});
