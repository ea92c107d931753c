import { systemClock } from "@waybill/runtime";
import { expect, test } from "vitest";
import { hang, standIn } from "../support/index.ts";
import { action, executor, expectProblem, received, stillClock, supervised } from "./support.ts";

const DAY = 86_400_000;
/** A jump of the clock that is longer than the interval would count as downtime. */
const ATTENTIVE = { heartbeatIntervalMs: 3_600_000 };

async function statusAfter(ms, api, clock, runId) {
  clock.advance(ms);
  await supervised(api, clock);
  return (await api.run(runId)).status;
}

test("a deadline times the run out and aborts its request", async () => {
  const clock = stillClock();
  const [api, server] = [await executor({}, { clock }), await standIn(hang)];
  const { runId } = await api.begin("http.get", { url: server.url }, { timeoutSeconds: 2 });
  const [request] = await received(server, 1);
  expect(await statusAfter(1999, api, clock, runId)).toBe("RUNNING");
  expect(await statusAfter(1, api, clock, runId)).toBe("TIMED_OUT");
  expect((await api.run(runId)).error).toMatchObject({ code: "TIMEOUT", retryable: true });
  await expect.poll(() => request.aborted).toBe(true);
});

test("the earlier of deadline and timeoutSeconds counts", async () => {
  const clock = stillClock();
  const api = await executor({}, { clock });
  const inSeconds = (seconds) => new Date(clock.now() + seconds * 1000).toISOString();
  for (const timeoutSeconds of [10, 30]) {
    const { runId } = await api.begin("core.external", null, { timeoutSeconds, deadline: inSeconds(20) });
    expect((await api.run(runId)).deadlineAt).toBe(inSeconds(Math.min(timeoutSeconds, 20)));
  }
});

test("a command that arrives after its deadline is not performed", async () => {
  const never = action("test.never", () => 1);
  const api = await executor({}, { actions: [never] });
  expect((await api.outcome("test.never", null, { deadline: "2001-01-01T00:00:00Z" })).status).toBe(
    "timed_out",
  );
  expect(never.calls).toEqual([]);
});

test("a run times out when now > heartbeatAt + heartbeatTimeout + grace", async () => {
  const clock = stillClock();
  const api = await executor(ATTENTIVE, { clock });
  await supervised(api, clock);
  const { runId } = await api.begin("core.external", { heartbeatTimeout: 10 });
  expect(await statusAfter(14_000, api, clock, runId)).toBe("RUNNING");
  await api.heartbeat(runId);
  expect(await statusAfter(15_000, api, clock, runId)).toBe("RUNNING");
  expect(await statusAfter(1, api, clock, runId)).toBe("TIMED_OUT");
  expect((await api.run(runId)).error).toMatchObject({ code: "HEARTBEAT_LOST", retryable: true });
  expectProblem(await api.complete(runId, { status: "succeeded" }), 409, "RUN_ENDED");
});

test("with heartbeatTimeout 0 only the deadline counts, and heartbeats do not move it", async () => {
  const clock = stillClock();
  const api = await executor(ATTENTIVE, { clock });
  const { runId } = await api.begin("core.external", { heartbeatTimeout: 0 }, { timeoutSeconds: 1000 });
  expect(await statusAfter(999_000, api, clock, runId)).toBe("RUNNING");
  await api.heartbeat(runId);
  expect(await statusAfter(1000, api, clock, runId)).toBe("TIMED_OUT");
});

test("the executor heartbeats for the actions it hosts", async () => {
  const clock = stillClock();
  const stuck = action("test.stuck", hang);
  const api = await executor({ ...ATTENTIVE, lease: 180_000 }, { clock, actions: [stuck] });
  const { runId } = await api.begin("test.stuck");
  for (const _ of [1, 2, 3, 4]) {
    expect(await statusAfter(60_000, api, clock, runId)).toBe("RUNNING");
    expect((await api.run(runId)).heartbeatAt).toBe(new Date(clock.now()).toISOString());
  }
  expect(stuck.calls).toHaveLength(1);
});

test("after downtime a worker gets a full heartbeatTimeout, but a deadline is not extended", async () => {
  const clock = stillClock();
  const settings = { ...ATTENTIVE, heartbeatGraceMs: 0 };
  const before = await executor(settings, { clock });
  const { runId } = await before.begin("core.external", { heartbeatTimeout: 10 });
  const overdue = await before.begin("core.external", { heartbeatTimeout: 10 }, { timeoutSeconds: 30 });
  await before.stop();
  clock.advance(60_000);

  const api = await executor(settings, { clock, storage: before.storage });
  expect(await statusAfter(0, api, clock, overdue.runId)).toBe("TIMED_OUT");
  expect(await statusAfter(10_000, api, clock, runId)).toBe("RUNNING");
  expect(await statusAfter(1, api, clock, runId)).toBe("TIMED_OUT");
});

test("more overdue runs than one batch all time out without waiting for the interval", async () => {
  const clock = stillClock();
  const api = await executor({ ...ATTENTIVE, heartbeatBatchSize: 2, lease: 3_600_000 }, { clock });
  await Promise.all(
    Array.from({ length: 9 }, () => api.begin("core.external", null, { timeoutSeconds: 20 })),
  );
  await supervised(api, clock);
  clock.advance(20_000);
  await expect.poll(() => api.runs("status=RUNNING")).toEqual([]);
});

test("a 30-day sleep and a 30-day deadline neither wake early nor spin", async () => {
  let [timers, skipped] = [0, 0];
  const clock = {
    ...systemClock,
    now: () => Date.now() + skipped,
    after(ms, callback) {
      timers++;
      return systemClock.after(ms, callback);
    },
  };
  const before = await executor(ATTENTIVE, { clock });
  const sleeper = await before.begin("core.sleep", { ms: 30 * DAY });
  const waiter = await before.begin(
    "core.external",
    { heartbeatTimeout: 0 },
    { timeoutSeconds: 30 * 86_400 },
  );
  timers = 0;
  // A timer that overflowed would fire every millisecond of this.
  await before.outcome("core.sleep", { ms: 400 });
  expect(timers).toBeLessThan(60);
  expect(await before.runs("status=RUNNING")).toHaveLength(2);

  await before.stop();
  skipped = 30 * DAY;
  const api = await executor({}, { clock, storage: before.storage });
  expect((await api.runEnded(sleeper.runId)).result).toEqual({ ms: 30 * DAY });
  expect((await api.runEnded(waiter.runId)).status).toBe("TIMED_OUT");
});
