import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { systemClock } from "./clock.ts";
import { Sweeper } from "./sweeper.ts";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const advance = (ms) => vi.advanceTimersByTimeAsync(ms);
const lasting = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms));

/** A sweeper on a 1,000 ms interval whose sweeps do these things in turn, and then nothing. */
function started(...sweeps) {
  const times = [];
  const log = { error: vi.fn() };
  const sweeper = new Sweeper({ clock: systemClock, log }, "tidying", 1000, async () => {
    times.push(Date.now());
    return sweeps.shift()?.();
  });
  sweeper.start();
  return { sweeper, times, log };
}

test("sweeps at the start, when the sweep asks, and at least on the interval", async () => {
  const { times } = started(
    () => 300,
    () => 99_000,
  );
  await advance(2500);
  expect(times).toEqual([0, 300, 1300, 2300]);
});

test("the earliest wake wins", async () => {
  const { sweeper, times } = started();
  await advance(10);
  for (const time of [500, 200, 700]) sweeper.wakeAt(time);
  await advance(900);
  expect(times).toEqual([0, 200]);
});

test("a wake during a sweep is kept until that sweep ends", async () => {
  const { sweeper, times } = started(lasting(100));
  await advance(10);
  sweeper.wakeAt(20);
  await advance(89);
  expect(times).toEqual([0]);
  await advance(10);
  expect(times).toHaveLength(2);
});

test("logs a failed sweep and goes on", async () => {
  const err = new Error("disk full");
  const { times, log } = started(() => Promise.reject(err));
  await advance(1000);
  expect(times).toEqual([0, 1000]);
  expect(log.error).toHaveBeenCalledWith({ err }, "tidying failed and will try again");
});

test("stopping waits for the sweep in progress and leaves no timer", async () => {
  const { sweeper } = started(lasting(100));
  await advance(10);
  const stoppedAt = sweeper.stop().then(() => Date.now());
  await advance(200);
  sweeper.wakeAt(0);
  expect(await stoppedAt).toBe(100);
  expect(vi.getTimerCount()).toBe(0);
});
