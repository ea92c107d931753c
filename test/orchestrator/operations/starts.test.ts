import { expect, test } from "vitest";
import { flow } from "../support.ts";
import { clockAt, expectRefusal, gate, HOUR, operated } from "./support.ts";

const echo = flow({ id: "a", action: "core.echo" });

test("a delayed start is pending until its time, and a deadline fails what has not ended", async () => {
  const clock = clockAt();
  const api = await operated({}, { platform: { clock } });
  const times = { startAt: "2030-01-01T02:00:00+01:00", deadline: "2030-01-01T02:00:00Z" };
  const { id, ...started } = await api.start(flow(gate), times);
  expect(started).toMatchObject({ status: "pending", startAt: "2030-01-01T01:00:00.000Z" });
  clock.ahead += HOUR;
  await api.reaches(id, "waiting");
  clock.ahead += HOUR;
  expect(await api.ended(id)).toMatchObject({ status: "failed", error: { code: "TIMEOUT" } });

  await api.control(id, "retry");
  expect((await api.control(id, "signals/go")).body.status).toBe("completed");
});

test("a start time in the past starts now, and a deadline in the past runs nothing", async () => {
  const api = await operated();
  const past = "2001-01-01T00:00:00Z";
  const late = await api.runToEnd(echo, { deadline: past });
  expect(late).toMatchObject({ error: { code: "TIMEOUT" }, steps: [{ attempts: 0 }] });
  expect((await api.runToEnd(echo, { startAt: past })).status).toBe("completed");
  for (const body of [
    { startAt: past, deadline: past },
    { startAt: "" },
    { deadline: "2030-02-30T00:00:00Z" },
  ])
    expectRefusal(await api.post("/api/v1/workflows/flow/executions", body), 422, "INVALID_REQUEST");
});
