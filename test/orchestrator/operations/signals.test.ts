import { expect, test } from "vitest";
import { flow } from "../support.ts";
import { expectRefusal, gate, operated } from "./support.ts";

const twice = { id: "each", forEach: [0, 1], steps: [{ id: "hear", signal: "news" }] };

test("Races: a signal is sent before its wait begins", async () => {
  const api = await operated();
  const { id } = await api.start(flow(gate, twice));
  for (const body of [{ n: 1 }, false]) await api.control(id, "signals/news", body);
  await api.control(id, "signals/go");
  expect((await api.ended(id)).output).toEqual([{ n: 1 }, false]);
});

test("a signal with a known idempotency key counts once, also after the end", async () => {
  const api = await operated();
  const { id } = await api.start(flow(twice));
  const send = (key, body) => api.control(id, "signals/news", body, { "idempotency-key": key });
  await Promise.all([send("a", 1), send("a", 1)]);
  await send("b", 2);
  expect((await api.ended(id)).output).toEqual([1, 2]);
  expect((await send("b", 2)).status).toBe(200);
  expectRefusal(await send("c", 3), 409, "EXECUTION_ENDED");
});

test("an empty idempotency key is no key, and a bad name is refused", async () => {
  const api = await operated();
  const { id } = await api.start(flow(twice));
  expectRefusal(await api.control(id, "signals/a%20b"), 422, "INVALID_REQUEST");
  for (const body of [1, 2]) await api.control(id, "signals/news", body, { "idempotency-key": "" });
  expect((await api.execution(id)).output).toEqual([1, 2]);
});
