import { expect, test } from "vitest";
import { standIn } from "../../support/index.ts";
import { flow } from "../support.ts";
import { expectRefusal, failing, gate, holder, operated } from "./support.ts";

const statuses = ({ steps }) => steps.map(({ status }) => status);

test("a pause lets open steps end and starts no more, until a resume", async () => {
  const api = await operated();
  const { id } = await api.start(flow(gate, { id: "b", action: "core.echo", with: 2 }));
  for (const _ of [1, 2])
    expect((await api.control(id, "pause", { reason: "look" })).body.status).toBe("paused");
  expect(statuses((await api.control(id, "signals/go")).body)).toEqual(["completed", "paused"]);
  expect(await api.runs()).toEqual([]);
  await api.control(id, "resume");
  expect((await api.ended(id)).output).toBe(2);
  expect(await api.entries(id, "execution.paused")).toMatchObject([{ data: { reason: "look" } }]);
  for (const verb of ["pause", "resume", "cancel", "signals/go", "steps/b/skip"])
    expectRefusal(await api.control(id, verb), 409, "EXECUTION_ENDED");
  expectRefusal(await api.control(id, "retry"), 409, "WRONG_STATE");
  expectRefusal(await api.setContext(id, { a: 1 }), 409, "EXECUTION_ENDED");
});

test("a retry carries on from a nested failed step, and keeps earlier outputs", async () => {
  const api = await operated();
  let broken = true;
  const shop = await standIn(({ url }) => (broken && url === "/2" ? { status: 400 } : { body: { url } }));
  const call = (id, path) => ({ id, action: "http.get", with: { url: `${shop.url}/${path}` } });
  const loop = { id: "each", forEach: [1, 2, 3], steps: [call("get", "${{ item }}")] };
  const { id, error } = await api.runToEnd({
    ...flow(call("first", "first"), { id: "both", parallel: { only: [loop] } }),
    outputs: "${{ [steps.first.output.body.url] + steps.both.output.only.map(r, r.body.url) }}",
  });
  expect(error.stepId).toMatch(/each\[1\]\.get$/);
  broken = false;
  expect((await api.control(id, "retry")).body).toMatchObject({ error: null, endedAt: null });
  expect((await api.ended(id)).output).toEqual(["/first", "/1", "/2", "/3"]);
  expect(shop.requests.map(({ url }) => url)).toEqual(["/first", "/1", "/2", "/2", "/3"]);
});

test("after compensation, a retry must be forced", async () => {
  const api = await operated();
  const { id } = await api.runToEnd(
    flow({ id: "a", set: 1, compensate: { action: "core.echo" } }, failing("b")),
  );
  for (const verb of ["retry", "steps/b/skip"])
    expectRefusal(await api.control(id, verb), 409, "WRONG_STATE");
  await api.control(id, "steps/b/skip", { force: true });
  expect((await api.ended(id)).status).toBe("completed");
});

test("a skip ends an open step and its run now, and a later step when its turn comes", async () => {
  const api = await operated();
  const job = { id: "job", action: "core.external" };
  const { id } = await api.start(flow({ id: "done", set: 0 }, job, failing("later"), { id: "last", set: 1 }));
  const { runId } = await api.step(id, "job", { runId: expect.any(String) });
  expectRefusal(await api.control(id, "steps/nope/skip"), 404, "NOT_FOUND");
  expectRefusal(await api.control(id, "steps/done/skip"), 409, "WRONG_STATE");
  await api.control(id, "steps/later/skip");
  await api.control(id, "steps/job/skip", { reason: "stuck" });
  expect(statuses(await api.ended(id))).toEqual(["completed", "skipped", "skipped", "completed"]);
  expect((await api.entries(id, "step.skipped"))[0].data.reason).toBe("stuck");
  await expect.poll(async () => (await api.run(runId)).status).toBe("CANCELLED");
});

test("a skip of the failed step carries the execution on, also inside a loop", async () => {
  const api = await operated();
  const steps = [
    { ...failing("a"), if: "item == 1" },
    { id: "b", set: "${{ item }}" },
  ];
  const { id, error } = await api.runToEnd(flow({ id: "each", forEach: [0, 1, 2], steps }));
  await api.control(id, `steps/${encodeURIComponent(error.stepId)}/skip`);
  expect((await api.ended(id)).output).toEqual([0, 1, 2]);
});

test("setting the context mends a failed execution, and keeps other keys", async () => {
  const api = await operated();
  const { id, status } = await api.runToEnd(
    flow({ id: "a", set: { n: 2 } }, { id: "b", set: "${{ context.n * context.rate }}" }),
  );
  expect(status).toBe("failed");
  for (const values of [[], null, 1]) expectRefusal(await api.setContext(id, values), 422, "INVALID_REQUEST");
  expect((await api.setContext(id, { rate: 3 })).body.context).toEqual({ n: 2, rate: 3 });
  await api.control(id, "retry");
  expect((await api.ended(id)).output).toBe(6);
  expect(await api.entries(id, "context.set")).toMatchObject([{ data: { values: { rate: 3 } } }]);
});

test("added steps are checked, go after the last one, and belong to that execution alone", async () => {
  const api = await operated();
  const [{ id }, other] = [await api.start(flow(gate)), await api.start(flow(gate))];
  const invalid = [
    [],
    [{}],
    [gate],
    [{ id: "x", action: "core.ecko" }],
    [{ id: "x", set: "${{ steps.nope.output }}" }],
    [{ id: "x", set: 1, needs: ["x"] }],
  ];
  for (const steps of invalid) expect((await api.control(id, "steps", { steps })).status).toBe(422);
  await api.control(id, "steps", { steps: [{ id: "b", set: "${{ steps.gate.output + 1 }}" }] });
  await api.control(id, "steps", [{ id: "c", action: "core.echo", with: "${{ steps.b.output * 2 }}" }]);
  for (const each of [id, other.id]) await api.control(each, "signals/go", 1);
  expect([(await api.ended(id)).output, (await api.ended(other.id)).output]).toEqual([4, 1]);
  expectRefusal(await api.control(id, "steps", [{ id: "d", set: 1 }]), 409, "EXECUTION_ENDED");
});

test("a paused execution stays open after its last step, and takes more", async () => {
  const api = await operated();
  const { id } = await api.start(flow(gate));
  await api.control(id, "pause");
  expect((await api.control(id, "signals/go")).body.status).toBe("paused");
  await api.control(id, "steps", [{ id: "more", action: "core.echo", with: 5 }]);
  await api.control(id, "resume");
  expect((await api.ended(id)).output).toBe(5);
});

test("a cancel reaches every descendant, also those that nobody waits for", async () => {
  const api = await operated();
  const leave = { id: "leave", workflow: "leaf", wait: false };
  await api.register({ name: "leaf", steps: [{ id: "ask", task: { title: "Well?" } }] });
  await api.register({ name: "brief", steps: [leave] });
  await api.register({ name: "broken", steps: [leave, failing("fail")] });
  await api.register({ name: "middle", steps: [leave, { id: "stay", workflow: "leaf" }] });
  const { id } = await api.start(
    flow(
      leave,
      { id: "a", workflow: "brief" },
      { id: "b", workflow: "brief", wait: false },
      { id: "c", workflow: "broken", onFailure: "ignore" },
      { id: "d", workflow: "middle" },
    ),
  );
  await api.listed("tasks?status=pending", 6);
  await api.listed("executions?workflow=brief&status=completed", 2);
  expect((await api.control(id, "cancel", { reason: "enough" })).body.status).toBe("cancelled");
  await api.listed("executions?workflow=leaf&status=cancelled", 6);
  expect(await api.list("tasks?status=cancelled")).toHaveLength(6);
  expect(await api.list("executions?workflow=brief&status=completed")).toHaveLength(2);
  expect((await api.control(id, "cancel")).status).toBe(200);
});

test("adding steps takes the right to write workflows", async () => {
  const api = await operated({ token: "a-token-for-the-administrator" });
  const { id } = await api.start(flow(gate));
  const operator = await holder(api, { name: "ops", scopes: ["executions:write"] });
  expectRefusal(await operator.control(id, "steps", [{ id: "b", set: 1 }]), 403, "MISSING_SCOPE");
  await operator.control(id, "steps/gate/skip");
  expect(await api.entries(id, "step.skipped")).toMatchObject([{ actor: "ops" }]);
});
