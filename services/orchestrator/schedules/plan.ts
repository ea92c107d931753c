import { lastTickBy, type Timing, ticksAfter } from "./timing.ts";

/** The most ticks that wait their turn. Later ones are dropped. */
export const MAX_BACKLOG = 1000;

export interface Progress {
  /** The first tick that has not been looked at. Null if there will be none. */
  nextTickAt: number | null;
  /** Ticks that are owed an execution, oldest first. */
  backlog: number[];
}

export interface Moment {
  now: number;
  /** A tick before this was missed: no orchestrator was known to be up for it. */
  listeningSince: number;
  /** Whether the schedule's last execution is still going. */
  busy: boolean;
}

/** What a schedule does now: the tick to start an execution for, if any, and where that leaves it. */
export function plan(
  timing: Timing,
  { nextTickAt, backlog }: Progress,
  { now, listeningSince, busy }: Moment,
): Progress & { fire?: number } {
  const owed = [...backlog];
  const isDue = nextTickAt !== null && nextTickAt <= now;
  if (isDue) {
    const awayUntil = Math.min(listeningSince, now + 1) - 1;
    if (nextTickAt <= awayUntil && timing.missed === "last")
      owed.push(lastTickBy(timing, awayUntil, nextTickAt));
    if (nextTickAt <= awayUntil && timing.missed === "all")
      owed.push(...ticksAfter(timing, nextTickAt - 1, MAX_BACKLOG, awayUntil));
    // Ticks that were missed have been asked for, so they wait their turn even under `skip`.
    for (const tick of ticksAfter(timing, Math.max(nextTickAt - 1, awayUntil), MAX_BACKLOG, now)) {
      if (timing.overlap !== "skip" || (!busy && owed.length === 0)) owed.push(tick);
    }
  }
  const fire = busy && timing.overlap !== "allow" ? undefined : owed.shift();
  return {
    fire,
    backlog: owed.slice(0, MAX_BACKLOG),
    nextTickAt: isDue ? (ticksAfter(timing, now, 1)[0] ?? null) : nextTickAt,
  };
}
