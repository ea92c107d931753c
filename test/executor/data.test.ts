import { expect, test } from "vitest";
import { command, standIn } from "../support/index.ts";
import { action, executor, expectProblem, PATIENT, RUNS, received } from "./support.ts";

/** Sends the input as the given text, which JSON.stringify could not write. */
function performRaw(api, name, inputText, overrides) {
  const sent = command(name, "INPUT", overrides);
  return api.post(
    `/actions/${sent.target}/execute`,
    JSON.stringify(sent).replace('"INPUT"', () => inputText),
    PATIENT,
  );
}

test.each(["a\u0000b", "\ud83d"])("%j round-trips in every field", async (odd) => {
  const api = await executor();
  const identity = { id: odd, idempotencyKey: odd, correlationId: odd, traceId: odd };
  const { runId } = await api.outcome("core.echo", { [odd]: odd }, identity);
  const { id, ...shown } = identity;
  expect(await api.run(runId)).toMatchObject({
    commandId: id,
    ...shown,
    input: { [odd]: odd },
    result: { [odd]: odd },
  });
  expect((await api.outcome("core.echo", { [odd]: odd }, identity)).runId).toBe(runId);
  const [event] = await received(api.receiver, 1);
  expect(event.body).toMatchObject({ correlationId: odd, traceId: odd, data: { output: { [odd]: odd } } });

  const failed = await api.outcome("core.fail", { message: odd });
  expect((await api.run(failed.runId)).error.message).toBe(odd);

  const job = await api.begin("core.external");
  expect((await api.heartbeat(job.runId, { phase: odd, progress: odd })).body).toMatchObject({
    phase: odd,
    progress: odd,
  });
  await api.complete(job.runId, { status: "failed", error: odd });
  await api.complete(job.runId, { status: "succeeded", result: odd });
  expect(await api.run(job.runId)).toMatchObject({
    error: odd,
    refusedCompletions: [{ payload: { result: odd } }],
  });
});

test("the digits of 9007199254740993 arrive unchanged", async () => {
  const big = '{"id":9007199254740993}';
  const server = await standIn(() => ({ headers: { "content-type": "application/json" }, body: big }));
  const api = await executor();
  const echo = await performRaw(api, "core.echo", big, { id: "c-1" });
  expect(echo.text).toContain(`"result":${big}`);
  expect((await api.get(`${RUNS}/${echo.body.runId}`)).text).toContain(`"result":${big}`);
  expectProblem(
    await performRaw(api, "core.echo", '{"id":9007199254740992}', { id: "c-1" }),
    409,
    "IDEMPOTENCY_CONFLICT",
  );

  const post = await performRaw(api, "http.post", `{"url":"${server.url}","query":${big},"body":${big}}`);
  expect(server.requests).toMatchObject([{ url: "/?id=9007199254740993", text: big }]);
  expect(post.text).toContain(`"body":${big}`);

  await api.complete((await api.begin("core.external")).runId, `{"status":"succeeded","result":${big}}`);
  for (const { text } of await received(api.receiver, 3)) expect(text).toContain(big);
});

const circular = { name: "loop" };
circular.self = circular;

test("whatever an action throws, a readable error is stored and work goes on", async () => {
  const thrown = { loop: circular, "just text": "just text", undefined: undefined, boom: new Error("boom") };
  const api = await executor({}, { actions: [action("test.throw", (key) => Promise.reject(thrown[key]))] });
  for (const key of Object.keys(thrown)) {
    const { runId } = await api.outcome("test.throw", key);
    expect((await api.run(runId)).error).toEqual({
      code: "ACTION_THREW",
      message: expect.stringContaining(key),
      retryable: true,
    });
  }
  expect((await api.outcome("core.echo", 1)).result).toBe(1);
});

test("a result that is not JSON is one final failure", async () => {
  const results = { circular, bigint: { n: 1n } };
  const odd = action("test.odd", (key) => results[key], { idempotent: true });
  const api = await executor({}, { actions: [odd] });
  for (const key of Object.keys(results)) {
    const reply = await api.perform("test.odd", key, {}, { prefer: "wait=10" });
    expect(reply.body).toMatchObject({ status: "failed", error: { retryable: false } });
  }
  expect(odd.calls).toHaveLength(2);
});

test("a result one byte over the limit is one final failure that names the limit", async () => {
  const api = await executor({ maxResultBytes: 1000 });
  const fits = "é".repeat(499);
  const error = {
    code: "RESULT_TOO_LARGE",
    message: expect.stringContaining("1000 bytes"),
    retryable: false,
  };
  expect((await api.outcome("core.echo", fits)).result).toBe(fits);
  expect((await api.outcome("core.echo", `${fits}x`)).error).toEqual(error);

  const { runId } = await api.begin("core.external");
  for (const _ of [1, 2])
    expectProblem(await api.complete(runId, { status: "succeeded", result: `${fits}x` }), 413, "TOO_LARGE");
  expect(await api.run(runId)).toMatchObject({ status: "FAILED", error });
  expect(await api.deliveries()).toHaveLength(3);
});

test("__proto__ and an expression in user text are plain data", async () => {
  const api = await executor();
  const input = '{"__proto__":{"polluted":true},"text":"${{ secrets.X }}"}';
  const reply = await performRaw(api, "core.echo", input, { id: "c-1" });
  expect(reply.text).toContain(`"result":${input}`);
  expect((await received(api.receiver, 1))[0].text).toContain(`"output":${input}`);
  expectProblem(
    await performRaw(api, "core.echo", input.replace("true", "false"), { id: "c-1" }),
    409,
    "IDEMPOTENCY_CONFLICT",
  );
  expect({}.polluted).toBeUndefined();
});

test("a body with a BOM or CRLF, or in UTF-16, is read as the clean one", async () => {
  const api = await executor();
  for (const encode of [
    (text) => `\ufeff${text}`,
    (text) => `${text.replaceAll("\n", "\r\n")}\r\n`,
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text, "utf16le"),
  ]) {
    const sent = command("core.echo", "é😀");
    const reply = await api.post(
      `/actions/${sent.target}/execute`,
      encode(JSON.stringify(sent, null, 2)),
      PATIENT,
    );
    expect(reply.body.result).toBe("é😀");
    const { runId } = await api.begin("core.external");
    expect((await api.complete(runId, encode('{\n"status":"succeeded","result":"é😀"}'))).body.result).toBe(
      "é😀",
    );
  }
});
