import { formatTime, type OverviewBucket, type OverviewSeries } from "@waybill/protocol";
import { startOf, type Window } from "./window.ts";

const OUTCOMES = ["succeeded", "failed", "cancelled", "timedOut"] as const;
export type TalliedOutcome = (typeof OUTCOMES)[number];

/** Each bin is 9% wider than the last, so its middle is within 5% of all that it holds. */
const BINS_PER_DOUBLING = 8;

/** How many things ended in each way, and how long they took. Unlike percentiles, tallies can be added. */
export type Tally = Record<TalliedOutcome, number> & { histogram?: Record<string, number> };

export function emptyTally(): Tally {
  return { succeeded: 0, failed: 0, cancelled: 0, timedOut: 0 };
}

export function countIn(tally: Tally, outcome: TalliedOutcome, durationMs: number): void {
  const bin = Math.round(Math.log2(Math.max(durationMs, 0) + 1) * BINS_PER_DOUBLING);
  tally[outcome]++;
  tally.histogram ??= {};
  tally.histogram[bin] = (tally.histogram[bin] ?? 0) + 1;
}

export function addTo(tally: Tally, other: Tally): void {
  for (const outcome of OUTCOMES) tally[outcome] += other[outcome];
  tally.histogram ??= {};
  for (const [bin, count] of Object.entries(other.histogram ?? {}))
    tally.histogram[bin] = (tally.histogram[bin] ?? 0) + count;
}

/** Adds each tally to the bucket that its time falls in. */
export function seriesOf(
  { from, to, bucketMs }: Window,
  tallies: Iterable<[time: number, tally: Tally]>,
  withHistograms: boolean,
): OverviewSeries {
  const buckets = new Map<number, Tally>();
  for (let start = from; start <= to; start += bucketMs) buckets.set(start, emptyTally());
  const whole = emptyTally();
  for (const [time, tally] of tallies) {
    // The clock of another machine may be a little ahead.
    const bucket = buckets.get(startOf(Math.min(time, to), bucketMs));
    if (bucket) for (const sum of [bucket, whole]) addTo(sum, tally);
  }
  return {
    ...figuresOf(whole),
    buckets: [...buckets].map(([start, tally]) => ({
      start: formatTime(start),
      ...figuresOf(tally),
      ...(withHistograms ? { histogram: tally.histogram ?? {} } : {}),
    })),
  };
}

function figuresOf({ histogram = {}, ...counts }: Tally): Omit<OverviewBucket, "start"> {
  const total = OUTCOMES.reduce((sum, outcome) => sum + counts[outcome], 0);
  // Keys that are whole numbers come in ascending order.
  const bins = Object.entries(histogram);
  const percentile = (share: number): number | null => {
    let seen = 0;
    for (const [bin, count] of bins) {
      seen += count;
      if (seen >= total * share) return Math.round((2 ** (Number(bin) / BINS_PER_DOUBLING) - 1) * 10) / 10;
    }
    return null;
  };
  return { total, ...counts, p50Ms: percentile(0.5), p95Ms: percentile(0.95), p99Ms: percentile(0.99) };
}
