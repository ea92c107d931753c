import { sql, systemClock } from "@waybill/runtime";
import { expect, inject, test, vi } from "vitest";
import { Changes } from "../../packages/console/changes/changes.ts";
import { hintStream } from "../../packages/console/changes/stream.ts";
import { ALL_TOPICS } from "../../packages/console/contract.ts";
import { eventually } from "../support/index.ts";
import { hintsOf, newHolder, populate, strictServer, V1 } from "./tenant.ts";

test("every kind of record gives a hint, within the token's scopes, on any replica, until the server stops", async () => {
  const api = await strictServer();
  const replica = inject("postgresUrl") ? await strictServer({}, { storage: api.storage }) : api;
  const [owner, narrow] = [await newHolder(api, "acme"), await newHolder(api, "acme", ["tasks:read"])];
  const [all, few] = [await hintsOf(replica.url, owner.headers), await hintsOf(replica.url, narrow.headers)];
  expect([all.offered, few.offered]).toEqual([ALL_TOPICS, ["tasks"]]);
  const { execution } = await populate(owner, "acme", "zebra");
  await expect.poll(() => new Set(all.heard())).toEqual(new Set(ALL_TOPICS));
  await expect.poll(() => new Set(few.heard())).toEqual(new Set(["tasks"]));
  expect(all.text).not.toContain("zebra");

  await narrow.revoke();
  await eventually(async () => expect((await replica.as(narrow.token).get(`${V1}/tasks`)).status).toBe(401));
  // This write names no tenant, so it has to be looked up.
  const later = await hintsOf(replica.url, owner.headers);
  await owner.post(`${V1}/executions/${execution}/cancel`, {});
  await expect.poll(later.heard).toContain("executions");
  await expect.poll(() => few.ended).toBe(true);

  await replica.stop();
  await expect.poll(() => all.ended).toBe(true);
});

test("commits cost no work while nobody reads, and one frame however many a slow reader has missed", async () => {
  const clock = { ...systemClock, after: vi.fn(systemClock.after) };
  const changes = new Changes(clock);
  const db = changes.watch({ commit: async () => true });
  const insert = sql("INSERT INTO tasks (tenant) VALUES (:tenant)");
  const write = () => db.commit({ guard: insert({ tenant: "acme" }) });
  await write();
  expect(clock.after).not.toHaveBeenCalled();

  const following = {
    tenant: "acme",
    topics: ["tasks"],
    isAllowed: async () => true,
    signal: new AbortController().signal,
  };
  const [slow, quick] = [1, 2].map(() => hintStream(changes, clock, following).getReader());
  await Promise.all([slow.read(), quick.read()]);
  for (let round = 0; round < 3; round++) await Promise.all([quick.read(), write(), write()]);
  expect(String((await slow.read()).value)).toBe('data: ["tasks"]\n\n');
  const next = slow.read();
  changes.close();
  expect(await next).toEqual({ done: true, value: undefined });
  expect(() => changes.requireRoom("acme")).toThrow("stopping");
});
