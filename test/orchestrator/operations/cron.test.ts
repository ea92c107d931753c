import { expect, test } from "vitest";
import { flow } from "../support.ts";
import { clockAt, gate, operated, SCHEDULES } from "./support.ts";

const ONE = `${SCHEDULES}/flow:1`;
const scheduled = (timing, step = { id: "a", set: 1 }) => ({
  ...flow(step),
  triggers: [{ ...timing, input: { at: "${{ schedule.time }}" } }],
});
const ticksOf = (executions) => executions.map(({ input }) => input.at);

async function ticking(start, storage) {
  const clock = clockAt(start);
  const api = await operated({}, { platform: { clock }, storage });
  const schedule = async () => (await api.get(ONE)).body;
  /** Moves the clock, and waits until the schedule has dealt with every tick up to then. */
  async function passTo(time) {
    clock.set(time);
    await expect
      .poll(async () => Date.parse((await schedule()).nextFireTimes[0]))
      .toBeGreaterThan(Date.parse(time));
  }
  return { ...api, clock, schedule, passTo };
}

test.each([
  ["02:30 on the spring DST day", "30 2 * * *", "2030-03-10", "07:00"],
  ["01:30 on the autumn DST day", "30 1 * * *", "2030-11-03", "05:30"],
])("Cron: %s", async (_, cron, day, fired) => {
  const api = await ticking(`${day}T04:00:00Z`);
  await api.register(scheduled({ cron, timezone: "America/New_York", overlap: "allow", missed: "all" }));
  for (const time of ["05:00", "05:30", "06:00", "06:30", "07:00", "07:30", "08:00", "23:00"])
    await api.passTo(`${day}T${time}:00Z`);
  expect(ticksOf(await api.list("executions"))).toEqual([`${day}T${fired}:00.000Z`]);
});

test.each([
  ["none", 0],
  ["last", 1],
  ["all", 60],
])("Cron: 60 ticks missed, with the policy %s", async (missed, count) => {
  const before = await ticking("2030-01-01T00:10:00Z");
  await before.register(scheduled({ cron: "@hourly", missed }));
  await before.stop();
  const api = await ticking("2030-01-03T12:10:00Z", before.storage);
  await api.passTo("2030-01-03T12:10:00Z");
  await expect.poll(async () => (await api.schedule()).backlog).toBe(0);
  const all = Array.from({ length: 60 }, (_, n) => new Date(Date.UTC(2030, 0, 1, n + 1)).toISOString());
  expect(ticksOf(await api.listed("executions", count))).toEqual(all.slice(60 - count));
});

test.each([
  ["skip", 1, 0],
  ["queue", 1, 2],
  ["allow", 3, 0],
])("while an execution is going, the overlap policy %s", async (overlap, started, backlog) => {
  const api = await ticking("2030-01-01T00:10:00Z");
  await api.register(scheduled({ cron: "0,1,2 0 1 * * *", overlap, missed: "none" }, gate));
  // A short stride up to the ticks, so that none counts as missed.
  await api.passTo("2030-01-01T00:59:55Z");
  await api.runToEnd({ name: "probe", steps: [{ id: "nap", sleep: "100ms" }] });
  await api.passTo("2030-01-01T01:00:02Z");
  const [first] = await api.listed("executions?workflow=flow", started);
  await expect.poll(async () => (await api.schedule()).backlog).toBe(backlog);
  expect(first).toMatchObject({
    input: { at: "2030-01-01T01:00:00.000Z" },
    trigger: { type: "cron", id: "flow:1" },
  });

  await api.control(first.id, "signals/go");
  const after = await api.listed("executions?workflow=flow", started + Math.min(backlog, 1));
  if (backlog > 0) expect(after[1].input.at).toBe("2030-01-01T01:00:01.000Z");
});

test("Cron: a schedule edited, then deleted", async () => {
  const api = await ticking("2030-01-01T00:10:00Z");
  await api.register(scheduled({ cron: "0 1 * * *", missed: "all" }));
  await api.send("PATCH", ONE, { cron: "0 2 * * *" });
  await api.passTo("2030-01-01T03:00:00Z");
  await api.send("DELETE", ONE);
  // When another schedule has fired, the deleted one would have too.
  await api.register({ ...scheduled({ cron: "0 3 2 * *" }), name: "witness" });
  api.clock.set("2030-01-02T04:00:00Z");
  await api.listed("executions?workflow=witness", 1);
  expect(ticksOf(await api.list("executions?workflow=flow"))).toEqual(["2030-01-01T02:00:00.000Z"]);
});

test("ticks that pass during a pause are not made up for", async () => {
  const api = await ticking("2030-01-01T00:10:00Z");
  await api.register(scheduled({ cron: "@hourly", missed: "all" }));
  await api.post(`${ONE}/pause`);
  api.clock.set("2030-01-01T05:10:00Z");
  await api.post(`${ONE}/resume`);
  await api.passTo("2030-01-01T06:10:00Z");
  expect(ticksOf(await api.list("executions"))).toEqual(["2030-01-01T06:00:00.000Z"]);
});
