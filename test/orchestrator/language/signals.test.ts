import { expect, test } from "vitest";
import { serve } from "../../support/index.ts";
import { flow, signal } from "./support.ts";

test("a signal's body is the step's output, and its name may be computed", async () => {
  const api = await serve();
  const { id } = await api.start(flow({ id: "wait", signal: "paid:${{ inputs.n }}" }), { input: { n: 7 } });
  await signal(api, id, "paid:8", "not this");
  expect(await api.execution(id)).toMatchObject({ status: "waiting", steps: [{ signal: "paid:7" }] });
  await signal(api, id, "paid:7", { by: "card" });
  expect((await api.ended(id)).output).toEqual({ by: "card" });
  expect((await api.post(`/api/v1/executions/${id}/signals/paid:7`, {})).status).toBe(409);
});

test("Races: signals sent before their wait are kept, in order, and each is taken once", async () => {
  const api = await serve();
  const each = { id: "each", forEach: [1, 2, 3, 4], steps: [{ id: "take", signal: "item" }] };
  const { id } = await api.start(flow({ id: "gate", signal: "open" }, each));
  for (const body of [null, false, 0]) await signal(api, id, "item", body);
  await signal(api, id, "open", null);
  await api.step(id, "each[3].take", { status: "waiting" });
  await signal(api, id, "item", "late");
  expect((await api.ended(id)).output).toEqual([null, false, 0, "late"]);
});

test("of several steps that wait for one name, the one that has waited longest takes it", async () => {
  const api = await serve();
  const { id } = await api.start(
    flow({ id: "each", forEach: [1, 2], concurrency: 2, steps: [{ id: "take", signal: "s" }] }),
  );
  for (const body of ["a", "b"]) await signal(api, id, "s", body);
  expect((await api.ended(id)).output).toEqual(["a", "b"]);
});

test("a wait that timed out takes no later signal", async () => {
  const api = await serve();
  const { id } = await api.start(
    flow({ id: "short", signal: "s", timeout: "10ms", onFailure: "ignore" }, { id: "long", signal: "s" }),
  );
  await api.step(id, "short", { status: "failed", error: { code: "TIMEOUT" } });
  await signal(api, id, "s", 1);
  expect((await api.ended(id)).steps).toMatchObject([{ output: null }, { output: 1 }]);
});

test("a name or a time that turns out to be impossible fails the step; a time that has passed does not", async () => {
  const api = await serve();
  const run = (key, value) =>
    api.runToEnd(flow({ id: "a", [key]: "${{ inputs.value }}" }), { input: { value } });
  for (const [key, value] of [
    ["signal", ""],
    ["signal", 3],
    ["sleep", "-1s"],
    ["sleep", 5],
    ["sleep", "99999999999999d"],
    ["sleep", "2030-02-31T00:00:00Z"],
  ]) {
    expect((await run(key, value)).error, `${key} ${value}`).toMatchObject({ code: "EXPRESSION_FAILED" });
  }
  for (const value of ["0s", "2001-01-01T00:00:00Z"])
    expect((await run("sleep", value)).status).toBe("completed");
});
