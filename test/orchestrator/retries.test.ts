import { expect, test } from "vitest";
import { accepted, failed, flow, scripted, succeeded } from "./support.ts";

const step = (more) => flow({ id: "a", action: "x.y", ...more });
const interrupted = () => failed({ code: "INTERRUPTED", message: "cut off", retryable: true });

test.each([
  ["constant", [10, 10, 10, 10]],
  ["linear", [10, 20, 30, 40]],
  ["exponential", [10, 20, 40, 50]],
])("%s backoff", async (backoff, delays) => {
  const api = await scripted(() => failed({ code: "BUSY", message: "later", retryable: true }));
  const execution = await api.runToEnd(step({ retry: { max: 4, backoff, delay: "10ms", maxDelay: "50ms" } }));
  expect(execution).toMatchObject({ error: { code: "BUSY" }, steps: [{ attempts: 5 }] });
  const waits = (await api.history(execution.id)).filter(({ type }) => type === "step.retrying");
  expect(waits.map(({ time, data }) => Date.parse(data.wakeAt) - Date.parse(time))).toEqual(delays);
  expect(new Set(api.commands.map(({ id }) => id)).size).toBe(5);
  expect(new Set(api.commands.map(({ extensions, traceId }) => extensions.effectKey + traceId)).size).toBe(1);
});

test("an error that is not retryable ends the retries", async () => {
  const api = await scripted((_, count) => failed({ message: "no", retryable: count < 2 }));
  expect((await api.runToEnd(step({ retry: { max: 9, delay: "1ms" } }))).steps).toMatchObject([
    { status: "failed", attempts: 2 },
  ]);
});

test("a timeout applies to each attempt and is retryable", async () => {
  const api = await scripted(({ id }) => accepted(id));
  const execution = await api.runToEnd(step({ timeout: "100ms", retry: { max: 1, delay: "1ms" } }));
  expect(execution).toMatchObject({ error: { code: "TIMEOUT", retryable: true }, steps: [{ attempts: 2 }] });
  expect((await api.runToEnd(flow({ id: "a", sleep: "1h", timeout: "10ms" }))).error.code).toBe("TIMEOUT");
});

test("a step cut off by a crash runs again up to three times, with the same effect key", async () => {
  const api = await scripted(interrupted);
  expect(await api.runToEnd(step({}))).toMatchObject({
    error: { code: "INTERRUPTED" },
    steps: [{ attempts: 4 }],
  });
  expect(new Set(api.commands.map(({ extensions }) => extensions.effectKey)).size).toBe(1);
});

test("at-most-once fails a step cut off by a crash, whatever its retries", async () => {
  const api = await scripted(interrupted);
  expect((await api.runToEnd(step({ delivery: "at-most-once", retry: { max: 3 } }))).error.code).toBe(
    "INTERRUPTED",
  );
  expect(api.commands).toMatchObject([{ extensions: { delivery: "at-most-once" } }]);
});

test("an executor that is unwell gets the same command again, which uses no attempt", async () => {
  const api = await scripted((_, count) => (count === 1 ? { status: 503 } : succeeded(1)));
  expect((await api.runToEnd(step({}))).steps).toMatchObject([{ status: "completed", attempts: 1 }]);
  expect(api.commands[1]).toEqual(api.commands[0]);
});
