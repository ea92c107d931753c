import { expect, test } from "vitest";
import { hang, newStorage, serveProcess, standIn } from "../../support/index.ts";
import { failed, flow, scripted } from "../support.ts";
import { clockAt, expectRefusal, failing, gate, HOUR, operated } from "./support.ts";

const alone = { ...flow(gate), concurrency: {} };

async function holderAndNext(api, workflow) {
  const [first, next] = [await api.start(workflow), await api.start(workflow)];
  await api.reaches(first.id, "waiting");
  expect((await api.execution(next.id)).status).toBe("pending");
  return [first.id, next.id];
}

test("each key has its own slots, given out in order of arrival", async () => {
  const api = await operated();
  const workflow = { ...flow(gate), concurrency: { key: "${{ inputs.who }}", limit: 2 } };
  const ids = [];
  for (const who of ["a", "a", "a", "a", ""]) ids.push((await api.start(workflow, { input: { who } })).id);
  const statuses = async () => (await api.listed("executions", 5)).map(({ status }) => status).join(" ");
  await expect.poll(statuses).toBe("waiting waiting pending pending waiting");
  await api.control(ids[1], "signals/go");
  await expect.poll(statuses).toBe("waiting completed waiting pending waiting");
  expectRefusal(await api.post("/api/v1/workflows/flow/executions"), 422, "INVALID_INPUT");
  expect((await api.post("/api/v1/workflows", { ...alone, concurrency: { limit: 0 } })).status).toBe(422);
});

test("Limits: the holder of a concurrency slot is cancelled", async () => {
  const api = await operated();
  const [first, next] = await holderAndNext(api, alone);
  const last = await api.start(alone);
  await api.control(next, "cancel");
  await api.control(first, "cancel");
  await api.reaches(last.id, "waiting");
  expect(await api.entries(next, "step.started")).toEqual([]);
});

test("Limits: the holder of a concurrency slot times out", async () => {
  const clock = clockAt();
  const api = await operated({}, { platform: { clock } });
  const [first, next] = await holderAndNext(api, { ...alone, timeout: "1h" });
  clock.ahead += HOUR;
  expect((await api.ended(first)).error.code).toBe("TIMEOUT");
  await api.reaches(next, "waiting");
});

test("Limits: the holder of a concurrency slot crashes", async () => {
  const storage = await newStorage();
  const doomed = await serveProcess(["serve", "--lease", "1s", ...storage.flags]);
  const shop = await standIn(({ url }) => (url === "/first" ? hang() : {}));
  const call = { action: "http.post", with: { url: `${shop.url}/\${{ inputs }}` }, delivery: "at-most-once" };
  const workflow = { ...alone, steps: [{ id: "call", ...call }] };
  const first = await doomed.start(workflow, { input: "first" });
  const next = await doomed.start(workflow, { input: "next" });
  await expect.poll(() => shop.requests).toHaveLength(1);
  await doomed.kill("SIGKILL");

  const api = await operated({ lease: 1000 }, { storage });
  expect((await api.ended(first.id)).error.code).toBe("INTERRUPTED");
  expect((await api.ended(next.id)).status).toBe("completed");
  expect(shop.requests.map(({ url }) => url)).toEqual(["/first", "/next"]);
});

test("a retried execution queues for a slot again", async () => {
  const api = await operated();
  const [first, next] = await holderAndNext(api, { ...alone, steps: [gate, failing("b")] });
  await api.control(first, "signals/go");
  await api.reaches(next, "waiting");
  expect((await api.control(first, "steps/b/skip")).body.status).toBe("pending");
  await api.control(next, "cancel");
  expect((await api.ended(first)).status).toBe("completed");
});

test("Limits: limit 1, and a parent waits for its child", async () => {
  const api = await operated();
  const child = { id: "child", if: "inputs.n > 0", workflow: "flow", with: { n: "${{ inputs.n - 1 }}" } };
  const start = () => api.runToEnd({ ...alone, steps: [child] }, { input: { n: 2 } });
  await Promise.all([start(), start()]);
  expect(await api.list("executions?status=completed")).toHaveLength(6);
});

test("Limits: a step kills its worker each time", async () => {
  const api = await scripted(() => failed({ code: "INTERRUPTED", message: "died", retryable: true }));
  const { status, error } = await api.runToEnd(
    flow({ id: "a", action: "x.y", retry: { max: 0, delay: "1ms" } }),
  );
  expect([status, error.code]).toEqual(["failed", "INTERRUPTED"]);
  expect(api.commands).toHaveLength(4);
  expect(new Set(api.commands.map(({ extensions }) => extensions.effectKey)).size).toBe(1);
});
