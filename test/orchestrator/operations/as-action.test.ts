import { expect, test } from "vitest";
import { command, standIn } from "../../support/index.ts";
import { flow } from "../support.ts";
import { expectRefusal, failing, gate, operated } from "./support.ts";

const target = "trn:openact:default:workflow/flow";
const to = (input, overrides) => command("unused", input, { target, ...overrides });

async function upstreamOf(workflow) {
  const upstream = await standIn();
  const api = await operated({ eventEndpoint: upstream.url });
  await api.register(workflow);
  const execute = (envelope, headers) =>
    api.post(`/api/v1/workflows/${envelope.target}/execute`, envelope, headers);
  /** Every event that was owed has been sent, and there is one. */
  async function onlyEvent() {
    const owed = () => api.storage.rows("orchestrator", "SELECT status FROM outbox WHERE kind = 'event'");
    await expect.poll(owed).toEqual([{ status: "delivered" }]);
    expect(upstream.requests).toHaveLength(1);
    return upstream.requests[0].body;
  }
  return { ...api, execute, onlyEvent };
}

test("a workflow answers a command as an action does, once", async () => {
  const inputs = { type: "object", required: ["n"] };
  const api = await upstreamOf({
    ...flow({ id: "a", action: "core.echo", with: "${{ inputs.n }}" }),
    inputs,
  });
  const envelope = to({ n: 1 }, { idempotencyKey: "key", traceId: "any text" });
  const { status, body } = await api.execute(envelope, { prefer: "wait=30" });
  expect([status, body]).toMatchObject([200, { status: "succeeded", result: 1, correlationId: envelope.id }]);
  for (const repeat of [envelope, to({ n: 1 }, { idempotencyKey: "key" })])
    expect(await api.execute(repeat)).toMatchObject({ body, headers: { "idempotent-replayed": "true" } });
  expectRefusal(await api.execute(to({ n: 2 }, { id: envelope.id })), 409, "IDEMPOTENCY_CONFLICT");
  expect(await api.execute(to(null))).toMatchObject({
    status: 422,
    body: { errors: [{ path: "/parameters/input/n" }] },
  });
  for (const other of [`${target}@9`, `${target}s`, "trn:openact:default:action/core/echo"])
    expectRefusal(await api.execute(to({ n: 1 }, { target: other })), 404, "NOT_FOUND");
  expect(await api.onlyEvent()).toMatchObject({
    type: "aionix.openact.action.succeeded",
    runId: body.runId,
    traceId: "any text",
    data: { commandId: envelope.id, output: 1 },
  });
});

test("a long one answers 202, and its failure is final", async () => {
  const api = await upstreamOf(flow(gate, failing("b")));
  const { status, headers, body } = await api.execute(to({}), { prefer: "respond-async" });
  expect([status, body.status, headers.location]).toEqual([
    202,
    "running",
    `/api/v1/executions/${body.runId}`,
  ]);
  await api.control(body.runId, "signals/go");
  expect((await api.onlyEvent()).data).toMatchObject({ status: 500, error: { message: "broken" } });
  expectRefusal(await api.control(body.runId, "retry"), 409, "WRONG_STATE");
});

test("the command's timeout is the execution's deadline", async () => {
  const api = await upstreamOf(flow(gate));
  const { body } = await api.execute(to({}, { timeoutSeconds: 0.1 }), { prefer: "wait=30" });
  expect(body.status).toBe("timed_out");
  expect((await api.onlyEvent()).type).toBe("aionix.openact.action.timed_out");
});
