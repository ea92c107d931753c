import { expect, test } from "vitest";
import { serve } from "../support/index.ts";
import { failed, flow, scripted, succeeded } from "./support.ts";

const relay = flow(
  { id: "a", action: "core.echo", with: "${{ inputs }}" },
  { id: "b", set: "${{ [context][0] }}" },
);

test.each([
  ["NUL and half an emoji round-trip", '{"a\\u0000":"a\\u0000b","half":"\\ud83d"}'],
  ["the digits of a large number arrive unchanged", '{"id":9007199254740993}'],
  [
    "__proto__ and text holding a placeholder are plain data",
    '{"__proto__":{"x":1},"constructor":"${{ secrets.X }}"}',
  ],
])("Data: %s", async (_, json) => {
  const api = await serve();
  await api.register({ ...relay, inputs: { type: "object" } });
  const { body } = await api.post("/api/v1/workflows/flow/executions", `{"input":${json}}`, {
    prefer: "wait=30",
  });
  const { text } = await api.get(`/api/v1/executions/${body.id}`);
  expect(text).toContain(`"status":"completed","input":${json},"output":${json}`);
});

test("Data: NUL and half an emoji round-trip in an error, an id and a reason", async () => {
  const api = await serve();
  const odd = "a\u0000b\ud83d";
  const ids = { correlationId: odd, idempotencyKey: odd };
  const { id } = await api.runToEnd(flow({ id: "a", action: "core.fail", with: { message: odd } }), ids);
  expect(await api.execution(id)).toMatchObject({ ...ids, error: { message: odd } });
  const open = await api.start(flow({ id: "a", sleep: "1h" }));
  await api.post(`/api/v1/executions/${open.id}/cancel`, { reason: odd });
  expect((await api.execution(open.id)).error.message).toBe(odd);
});

test("Data: an error that is a string, a list or nothing is stored readably", async () => {
  const errors = ["boom", [1], undefined];
  const api = await scripted((_, count) => failed(errors[count - 1]));
  for (const message of ["boom", "[1]", "The run ended as failed"]) {
    expect((await api.runToEnd(flow({ id: "a", action: "x.y" }))).error).toMatchObject({
      code: "ACTION_FAILED",
      message,
    });
  }
});

test("Data: a result one byte over the limit is one final failure that names the limit", async () => {
  const settings = { maxResultBytes: 1000 };
  for (const api of [
    await serve(settings),
    await scripted(({ parameters }) => succeeded(parameters.input), settings),
  ]) {
    const echo = (length) =>
      api.runToEnd({
        ...flow({ id: "a", action: "core.echo", with: "x".repeat(length), retry: { max: 3 } }),
        outputs: 1,
      });
    expect((await echo(998)).status).toBe("completed");
    expect(await echo(999)).toMatchObject({
      error: { code: "RESULT_TOO_LARGE", message: expect.stringContaining("1000") },
      steps: [{ attempts: 1 }],
    });
  }
});

test("attempts, bodies, nesting and computed values are limited", async () => {
  const api = await serve({ maxAttempts: 3, maxBodyBytes: 5000, maxResultBytes: 1000 });
  const endless = {
    id: "a",
    action: "core.fail",
    with: { message: "no", retryable: true },
    retry: { max: 99, delay: "0s" },
  };
  expect(await api.runToEnd(flow(endless))).toMatchObject({
    error: { code: "LIMIT_EXCEEDED" },
    steps: [{ attempts: 3 }],
  });
  const doubled = await api.runToEnd(flow({ id: "a", set: "${{ inputs + inputs }}" }), {
    input: "x".repeat(600),
  });
  expect(doubled.error.code).toBe("LIMIT_EXCEEDED");
  for (const input of [`"${"x".repeat(5000)}"`, "[".repeat(65) + "]".repeat(65)]) {
    expect((await api.post("/api/v1/workflows/flow/executions", `{"input":${input}}`)).status).toBe(413);
  }
});
