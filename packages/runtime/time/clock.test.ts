import { getEventListeners } from "node:events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { sleep, systemClock, within } from "./clock.ts";

const DAYS_90 = 90 * 86_400_000;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test.each([2 ** 31 - 1, 2 ** 31, DAYS_90])("calls back once after %i ms, and no sooner", (ms) => {
  const callback = vi.fn();
  systemClock.after(ms, callback);
  vi.advanceTimersByTime(ms - 1);
  expect(callback).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(callback).toHaveBeenCalledOnce();
});

test("a long wait can be cancelled after its first leg", () => {
  const cancel = systemClock.after(DAYS_90, () => {});
  vi.advanceTimersByTime(2 ** 31);
  cancel();
  expect(vi.getTimerCount()).toBe(0);
});

test("a sleep that ends leaves no listener", async () => {
  const { signal } = new AbortController();
  await Promise.all([sleep(systemClock, 10, signal), vi.advanceTimersByTimeAsync(10)]);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("an aborted sleep rejects with the reason and leaves no timer", async () => {
  const controller = new AbortController();
  const sleeping = sleep(systemClock, 10, controller.signal);
  controller.abort("why");
  await expect(sleeping).rejects.toBe("why");
  await expect(sleep(systemClock, 10, controller.signal)).rejects.toBe("why");
  expect(vi.getTimerCount()).toBe(0);
});

test("`within` ends with the work, even failed work, or else with the time", async () => {
  await within(systemClock, 10, Promise.reject(new Error("no")));
  expect(vi.getTimerCount()).toBe(0);
  await Promise.all([within(systemClock, 10, new Promise(() => {})), vi.advanceTimersByTimeAsync(10)]);
});
