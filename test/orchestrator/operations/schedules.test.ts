import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, sql, systemPlatform } from "@waybill/runtime";
import { expect, test } from "vitest";
import { eventually } from "../../support/index.ts";
import { flow } from "../support.ts";
import { clockAt, expectRefusal, operated, SCHEDULES } from "./support.ts";

const quick = flow({ id: "a", set: "${{ inputs }}" });
const ONE = `${SCHEDULES}/one`;

test("a schedule is created, read, changed, paused and deleted", async () => {
  const api = await operated({}, { platform: { clock: clockAt() } });
  await api.register(quick);
  const schedule = { id: "one", workflow: "flow", cron: "30 9 * * MON-FRI", timezone: "Europe/Paris" };
  const { status, body } = await api.post(SCHEDULES, schedule);
  expect([status, body]).toMatchObject([
    201,
    { ...schedule, source: "api", overlap: "skip", missed: "last" },
  ]);
  expect(body.nextFireTimes).toEqual([1, 2, 3, 4, 7].map((day) => `2030-01-0${day}T08:30:00.000Z`));
  expectRefusal(await api.post(SCHEDULES, schedule), 409, "ALREADY_EXISTS");
  expect((await api.send("PATCH", ONE, {})).body).toEqual(body);
  expect(await api.list("schedules?workflow=flow")).toEqual([body]);
  expectRefusal(await api.get(ONE, { "x-tenant": "acme" }), 404, "NOT_FOUND");

  expect((await api.post(`${ONE}/pause`)).body).toMatchObject({ paused: true, nextFireTimes: [] });
  expect((await api.send("PATCH", ONE, { timezone: "UTC" })).body.nextFireTimes).toEqual([]);
  expect((await api.post(`${ONE}/resume`)).body.nextFireTimes[0]).toBe("2030-01-01T09:30:00.000Z");
  expect((await api.send("DELETE", ONE)).body).toEqual({ id: "one", deleted: true });
  for (const method of ["GET", "DELETE"]) expectRefusal(await api.send(method, ONE), 404, "NOT_FOUND");
});

test("a schedule that could never fire is refused, naming the field", async () => {
  const api = await operated();
  await api.register({ ...quick, inputs: { type: "object", properties: { n: { type: "integer" } } } });
  const valid = { workflow: "flow", cron: "@yearly" };
  await api.post(SCHEDULES, { ...valid, id: "one" });
  const faults = [
    ...["0 0 30 2 *", "", "61 * * * *", "*/0 * * * *", "0 0 0 1 1 * 2005"].map((cron) => [{ cron }, "/cron"]),
    [{ cron: "2099-01-01T09:00:00Z" }, "/cron"],
    ...["Mars/Olympus", ""].map((timezone) => [{ timezone }, "/timezone"]),
    [{ overlap: "never" }, "/overlap"],
    [{ input: { n: "x" } }, "/input/n"],
  ];
  for (const [fault, path] of faults) {
    const refusal = { status: 422, body: { errors: [{ path }] } };
    expect(await api.post(SCHEDULES, { ...valid, ...fault })).toMatchObject(refusal);
    expect(await api.send("PATCH", ONE, fault)).toMatchObject(refusal);
  }
  for (const fault of [{ workflow: "nope" }, { version: 9 }])
    expectRefusal(await api.post(SCHEDULES, { ...valid, ...fault }), 404, "NOT_FOUND");
  for (const trigger of [
    { cron: "0 0 30 2 *" },
    { cron: "2099-01-01T09:00:00Z" },
    { cron: "@daily", timezone: "Mars/Olympus" },
  ])
    expectRefusal(
      await api.post("/api/v1/workflows", { ...quick, triggers: [trigger] }),
      422,
      "INVALID_WORKFLOW",
    );
});

test("a file's schedules follow its versions, and stay paused", async () => {
  const api = await operated({}, { platform: { clock: clockAt() } });
  const withCrons = (...crons) => api.register({ ...quick, triggers: crons.map((cron) => ({ cron })) });
  await withCrons("0 1 * * *", "0 2 * * *", "0 3 * * *");
  await api.post(SCHEDULES, { id: "one", workflow: "flow", cron: "@yearly" });
  await api.post(`${SCHEDULES}/flow:1/pause`);
  await withCrons("0 4 * * *", "0 5 * * *");
  const [paused, moved, ...rest] = await api.list("schedules");
  expect(paused).toMatchObject({
    id: "flow:1",
    source: "file",
    cron: "0 4 * * *",
    paused: true,
    nextFireTimes: [],
  });
  expect(moved.nextFireTimes[0]).toBe("2030-01-01T05:00:00.000Z");
  await withCrons();
  expect(await api.list("schedules")).toEqual(rest);
  expect(rest).toMatchObject([{ id: "one" }]);
});

test("a tick that cannot start says why, and a pinned version is kept", async () => {
  const clock = clockAt();
  const api = await operated({}, { platform: { clock } });
  await api.register(quick);
  await api.post(SCHEDULES, { id: "one", workflow: "flow", cron: "@hourly" });
  await api.post(SCHEDULES, { workflow: "flow", cron: "@hourly", version: 1 });
  await api.register({ ...quick, inputs: { type: "object", required: ["n"] } });
  clock.set("2030-01-01T01:00:00Z");
  await expect.poll(async () => (await api.get(ONE)).body.lastError).toMatch("/input/n");
  expect(await api.listed("executions", 1)).toMatchObject([{ version: "1" }]);
});

test("a schedule that was stored with a single time still fires, and can be paused and edited", async () => {
  const time = "2030-06-01T09:00:00.000Z";
  const first = await operated({}, { platform: { clock: clockAt() } });
  await first.register({ ...quick, triggers: [{ cron: "@yearly" }] });
  await first.post(SCHEDULES, { id: "one", workflow: "flow", cron: "@yearly" });
  await first.stop();
  const { storage } = first;
  const settings = { ...defaultSettings(), ...storage.settings };
  const stores = await openStores(["orchestrator"], "tool", settings, systemPlatform(silentLogger()));
  for (const [table, column] of Object.entries({ schedules: "timing", workflows: "definition" })) {
    const text = `UPDATE ${table} SET ${column} = REPLACE(${column}, '@yearly', '${time}') RETURNING tenant`;
    await stores.orchestrator.change(sql(text)({}));
  }
  await closeStores(stores);

  const before = await operated({}, { storage, platform: { clock: clockAt() } });
  for (const id of ["one", "flow:1"]) {
    await before.post(`${SCHEDULES}/${id}/pause`);
    expect((await before.post(`${SCHEDULES}/${id}/resume`)).body.nextFireTimes).toEqual([time]);
  }
  await before.stop();

  const clock = { ...clockAt(), now: () => Date.parse(time) + 1 };
  const after = await operated({}, { storage, platform: { clock } });
  await eventually(async () => expect(await after.list("executions?status=completed")).toHaveLength(2));
  // The console's form sends the pattern back with every edit.
  expect((await after.send("PATCH", ONE, { cron: time, overlap: "queue" })).body.overlap).toBe("queue");
});
