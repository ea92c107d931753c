import { expect, test } from "vitest";
import { command, eventually, serve, standIn } from "../support/index.ts";

const EVENTS = "/api/v1/stepflow/events";
const BATCH = `${EVENTS}/batch`;
const OFFER = { headers: { "Waybill-Batches": "true" }, body: { receipts: [{}, {}] } };

/** An executor that has had one reply from its orchestrator. Each `emit` then owes two events in one commit. */
async function acquainted(answer) {
  const orchestrator = await standIn(answer);
  const api = await serve({ orchestratorUrl: orchestrator.url }, { services: ["executor"] });
  const deliveries = async () => (await api.get("/api/v1/outbox")).body.items;
  const perform = async (action, input) => {
    await api.execute(command(action, input));
    await eventually(async () =>
      expect(await deliveries()).not.toContainEqual(expect.objectContaining({ attempts: 0 })),
    );
    return orchestrator.requests.splice(0);
  };
  await perform("core.echo", 0);
  return { deliveries, emit: (payload) => perform("event.emit", { eventType: "order.shipped", payload }) };
}

const paths = (requests) => requests.map(({ url }) => url);

test("an orchestrator that has not offered batches gets each event alone", async () => {
  const { emit } = await acquainted(() => ({}));
  expect(paths(await emit(1))).toEqual([EVENTS, EVENTS]);
});

test("one that has gets the events of a commit together, unless they are large", async () => {
  const { emit, deliveries } = await acquainted(() => OFFER);
  const requests = await emit(1);
  expect(paths(requests)).toEqual([BATCH]);
  expect(requests[0].body.events).toMatchObject([
    { copy: false, traceparent: expect.stringMatching(/^00-/), event: { data: { status: 200 } } },
    { copy: false, event: { type: "order.shipped", data: 1 } },
  ]);
  expect(paths(await emit("x".repeat(300_000)))).toEqual([EVENTS, EVENTS]);
  expect((await deliveries()).map(({ status }) => status)).toEqual(Array(5).fill("delivered"));
});

test("a refused batch is repeated one event at a time, and only the one at fault is still owed", async () => {
  const { emit, deliveries } = await acquainted(({ text }) =>
    text.includes("order.shipped") ? { ...OFFER, status: 422, body: "not this one" } : OFFER,
  );
  expect(paths(await emit(1))).toEqual([BATCH, EVENTS, EVENTS]);
  const owed = (await deliveries()).filter(({ status }) => status !== "delivered");
  expect(owed).toMatchObject([{ status: "pending", attempts: 1, lastError: "HTTP 422 not this one" }]);
});

test("after a step back to a release with no batches, none is sent again", async () => {
  let replies = 0;
  const { emit, deliveries } = await acquainted(({ url }) =>
    replies++ === 0 ? OFFER : { status: url === BATCH ? 404 : 200 },
  );
  expect(paths(await emit(1))).toEqual([BATCH, EVENTS, EVENTS]);
  expect(paths(await emit(2))).toEqual([EVENTS, EVENTS]);
  expect((await deliveries()).every(({ status }) => status === "delivered")).toBe(true);
});

test("a 200 with no receipts delivers nothing, and batches are then left alone for a while", async () => {
  const { emit } = await acquainted(() => ({ ...OFFER, body: "<html>" }));
  expect(paths(await emit(1))).toEqual([BATCH, EVENTS, EVENTS]);
  expect(paths(await emit(2))).toEqual([EVENTS, EVENTS]);
});

test("a batch that is told to wait is not repeated one event at a time", async () => {
  const { emit, deliveries } = await acquainted(({ url }) =>
    url === BATCH ? { status: 429, headers: { "Retry-After": "60" } } : OFFER,
  );
  expect(paths(await emit(1))).toEqual([BATCH]);
  expect((await deliveries()).filter(({ status }) => status === "pending")).toHaveLength(2);
});
