import { expect, test } from "vitest";
import { clockAt, operated, SCHEDULES } from "../orchestrator/operations/support.ts";
import { newStorage } from "../support/index.ts";

test("Cron: two replicas, five ticks", async () => {
  const clock = clockAt("2030-01-01T00:10:00Z");
  const options = { storage: await newStorage(), platform: { clock } };
  const [a, b] = [await operated({}, options), await operated({}, options)];
  const trigger = { cron: "@hourly", overlap: "allow", input: { at: "${{ schedule.time }}" } };
  await a.register({ name: "flow", steps: [{ id: "a", set: 1 }], triggers: [trigger] });
  const ticks = [1, 2, 3, 4, 5].map((hour) => `2030-01-01T0${hour}:00:00.000Z`);
  for (const tick of ticks) {
    clock.set(tick);
    await expect
      .poll(async () => (await b.get(`${SCHEDULES}/flow:1`)).body.nextFireTimes[0] > tick)
      .toBe(true);
  }
  await a.stop();
  expect((await b.list("executions")).map(({ input }) => input.at).sort()).toEqual(ticks);
});
