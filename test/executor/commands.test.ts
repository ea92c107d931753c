import { expect, test } from "vitest";
import { command, hang, latch } from "../support/index.ts";
import { ASYNC, action, executor, expectProblem, faultyPaths, PATIENT, stillClock } from "./support.ts";

test("the TRN may be raw or percent-encoded, at either path", async () => {
  const api = await executor();
  const target = "trn:openact:default:action/core/echo@v1";
  for (const prefix of ["", "/api/v1"]) {
    for (const trn of [target, encodeURIComponent(target)]) {
      const reply = await api.post(
        `${prefix}/actions/${trn}/execute`,
        command("core.echo", trn, { target }),
        PATIENT,
      );
      expect(reply.body.result).toBe(trn);
    }
  }
});

test("the TRN in the URL must equal the target", async () => {
  const api = await executor();
  const reply = await api.post(`/actions/${command("core.fail").target}/execute`, command("core.echo", 1));
  expectProblem(reply, 422, "INVALID_ENVELOPE");
  expect(faultyPaths(reply)).toEqual(["/target"]);
});

test("a TRN with no version means the latest", async () => {
  const actions = [1, 10, 2].map((version) => action("test.v", () => version, { version }));
  const api = await executor({}, { actions });
  expect((await api.outcome("test.v", null)).result).toBe(10);
  expect((await api.outcome("test.v@v2", null)).result).toBe(2);
});

test("null counts as absent, unknown fields pass, and a missing input is null", async () => {
  const api = await executor({ token: "admin" });
  const optional =
    "correlationId idempotencyKey actorTrn authzScopes timeoutSeconds deadline labels extensions";
  const nulls = Object.fromEntries(optional.split(" ").map((name) => [name, null]));
  for (const id of ["a", "é".repeat(200)]) {
    const reply = await api.outcome("core.echo", 1, { ...nulls, id, parameters: { other: 1 }, novel: true });
    expect(reply).toMatchObject({ status: "succeeded", result: null, correlationId: id });
  }
});

test.each([
  [undefined, 5000],
  ["wait=40", 40_000],
  ["respond-async, wait=40", 40_000],
])("with Prefer: %s the wait is %i ms", async (prefer, ms) => {
  const clock = stillClock({ timersRun: false });
  const stuck = action("test.stuck", hang);
  const api = await executor({ lease: 600_000 }, { clock, actions: [stuck] });
  let answered = false;
  const reply = api.perform("test.stuck", null, {}, prefer ? { prefer } : {}).finally(() => {
    answered = true;
  });
  await expect.poll(() => stuck.calls).toHaveLength(1);
  for (let passed = 0; passed < ms - 1000; passed += 1000) clock.advance(1000);
  await api.runs();
  expect(answered).toBe(false);
  clock.advance(1000);
  expect((await reply).status).toBe(202);
});

test("Prefer: respond-async answers 202 even for an instant action", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.echo", 1);
  expect(await api.runEnded(runId)).toMatchObject({ status: "SUCCEEDED", result: 1 });
});

test.each([
  ["id", { id: "same" }],
  ["idempotencyKey", { idempotencyKey: "same" }],
])("40 concurrent commands with one %s run once and all get the result", async (_, identity) => {
  const gate = latch();
  const once = action("test.once", () => gate.opened.then(() => "done"));
  const api = await executor({}, { actions: [once] });
  const sent = Array.from({ length: 40 }, () => api.perform("test.once", 1, identity, PATIENT));
  await expect.poll(() => once.calls.length).toBeGreaterThan(0);
  gate.open();
  const replies = await Promise.all(sent);
  expect(new Set(replies.map(({ text }) => text)).size).toBe(1);
  expect(replies[0].body.result).toBe("done");
  expect(replies.filter(({ headers }) => !headers["idempotent-replayed"])).toHaveLength(1);
  expect(once.calls).toHaveLength(1);
  expect(await api.deliveries()).toHaveLength(1);
});

test("of concurrent commands with one key and different parameters, one wins", async () => {
  const api = await executor();
  const send = (input) => api.perform("core.echo", input, { idempotencyKey: "k" }, PATIENT);
  const replies = await Promise.all([1, 2, 3, 4].map(send));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
});

test("a replay gives the run's present answer", async () => {
  const api = await executor();
  const sent = command("core.external", null);
  const first = await api.execute(sent);
  const replayed = { "idempotent-replayed": "true" };
  expect(await api.execute(sent, ASYNC)).toMatchObject({ status: 202, body: first.body, headers: replayed });
  await api.complete(first.body.runId, { status: "succeeded", result: 5 });
  expect(await api.execute(sent)).toMatchObject({ status: 200, body: { result: 5 }, headers: replayed });
});

test("ids and keys are separate in each tenant", async () => {
  const api = await executor();
  for (const tenant of ["a", "b"])
    expect((await api.outcome("core.echo", tenant, { tenant, id: "x", idempotencyKey: "k" })).result).toBe(
      tenant,
    );
});
