import fc from "fast-check";
import { expect, test } from "vitest";
import { countIn, emptyTally, seriesOf } from "./tally.ts";
import { windowOf } from "./window.ts";

const NOW = Date.UTC(2030, 0, 1, 12, 34, 56);

test("percentiles are within 5% of the true ones, however the durations are split among tallies", () => {
  const groups = fc.array(fc.array(fc.nat(1e9), { minLength: 1 }), { minLength: 1 });
  fc.assert(
    fc.property(groups, (lists) => {
      const tallies = lists.map((durations, index) => {
        const tally = emptyTally();
        for (const ms of durations) countIn(tally, "succeeded", ms);
        return [NOW - index * 60_000, tally];
      });
      const series = seriesOf(windowOf("1h", NOW), tallies, false);
      const sorted = lists.flat().sort((a, b) => a - b);
      expect(series.total).toBe(sorted.length);
      for (const percent of [50, 95, 99]) {
        const exact = sorted[Math.ceil(sorted.length * (percent / 100)) - 1];
        expect(Math.abs(series[`p${percent}Ms`] - exact)).toBeLessThanOrEqual(exact * 0.05 + 0.1);
      }
    }),
    { seed: 7 },
  );
});

test("every window has at most 61 buckets, which cover it", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 * 24 * 60 }), (minutes) => {
      const { buckets } = seriesOf(windowOf(`${minutes}m`, NOW), [], false);
      expect(buckets.length).toBeLessThanOrEqual(61);
      expect(Date.parse(buckets[0].start)).toBeLessThanOrEqual(NOW - minutes * 60_000);
    }),
    { seed: 7 },
  );
});
