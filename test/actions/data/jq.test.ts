import { expect, test } from "vitest";
import { executor, expectProblem, PATIENT } from "../../executor/support.ts";
import { command } from "../../support/index.ts";

const ENDLESS = { filter: "until(false; .)", data: 1 };

test("gives the first output and all of them, with variables", async () => {
  const api = await executor();
  const jq = async (filter, data, vars) => (await api.outcome("json.jq", { filter, data, vars })).result;
  expect(await jq(".[] | select(. > $min) # big", [1, 5, 9], { min: 2 })).toEqual({
    result: 5,
    results: [5, 9],
  });
  expect(await jq("empty", null)).toEqual({ result: null, results: [] });
  expect((await jq("def twice: . + .; debug | twice", "é😀\n\u0000")).result).toBe("é😀\n\u0000é😀\n\u0000");
  expect((await jq("-length", "x".repeat(500_000))).result).toBe(-500_000);
  expect((await jq(`"${"x".repeat(32_000)}" | length`, null)).result).toBe(32_000);

  const sent = command("json.jq", { filter: ".id", data: { id: "BIG" } });
  const body = JSON.stringify(sent).replace('"BIG"', "9007199254740993");
  expect((await api.post(`/actions/${sent.target}/execute`, body, PATIENT)).text).toContain(
    "[9007199254740993]",
  );
});

test("sees nothing of the server's environment", async () => {
  const api = await executor();
  const { result } = await api.outcome("json.jq", { filter: "[$ENV.PATH, env.HOME, $ENV._]", data: null });
  expect(result.result).toEqual(["/", "/home/web_user", "jq"]);
});

test("a wrong filter fails for good, also after some output", async () => {
  const api = await executor();
  for (const [filter, message] of [
    [".[", "syntax error"],
    [".a", 'jq: error: Cannot index number with string "a"'],
    ['1, error("late")', "late"],
    ['"x" * 1000 * 300000', "memory"],
  ]) {
    const { error } = await api.outcome("json.jq", { filter, data: 1 });
    expect(error).toEqual({ code: "JQ_FAILED", retryable: false, message: expect.stringContaining(message) });
  }
  expectProblem(
    await api.perform("json.jq", { filter: ".", data: 1, vars: { "a b": 1 } }),
    422,
    "INVALID_INPUT",
  );
});

test("endless output stops at the limit", async () => {
  const api = await executor({ maxResultBytes: 5000 });
  const { error } = await api.outcome("json.jq", { filter: "repeat(1)", data: 1 });
  expect(error).toMatchObject({ code: "RESULT_TOO_LARGE", message: expect.stringContaining("5000") });
  expect((await api.outcome("json.jq", { filter: ".", data: 1 })).result.result).toBe(1);
});

test("an endless filter is stopped by cancel or timeout, and others run meanwhile", async () => {
  const api = await executor();
  const { runId } = await api.begin("json.jq", ENDLESS);
  expect((await api.outcome("json.jq", { filter: ". + 1", data: 1 })).result.result).toBe(2);
  await api.cancel(runId);
  expect((await api.runEnded(runId)).status).toBe("CANCELLED");

  const timed = await api.begin("json.jq", ENDLESS, { timeoutSeconds: 0.3 });
  expect((await api.runEnded(timed.runId)).error.code).toBe("TIMEOUT");
});
