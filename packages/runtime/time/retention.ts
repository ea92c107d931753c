import type { Platform } from "../platform.ts";
import { Sweeper } from "./sweeper.ts";

/** Deletes at most `limit` records that ended before `cutoff`, and says how many it found. */
export type Prune = (cutoff: number, limit: number) => Promise<number>;

// Small enough that a batch does not hold up the commits it shares a group with.
const BATCH = 500;

export function retentionSweeper(platform: Platform, retentionMs: number, prunes: Prune[]): Sweeper {
  const intervalMs = Math.max(100, Math.min(retentionMs / 10, 10_000));
  return new Sweeper(platform, "retention", intervalMs, async () => {
    const now = platform.clock.now();
    let more = false;
    for (const prune of prunes) more = (await prune(now - retentionMs, BATCH)) === BATCH || more;
    return more ? now : undefined;
  });
}
