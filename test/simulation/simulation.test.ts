import { expect, onTestFinished, test, vi } from "vitest";
import { Lease } from "../../packages/sdk/worker/lease.ts";
import * as claims from "../../services/orchestrator/engine/code/claims.ts";
import { runSeed } from "./seed.ts";

const BATCH = 50;

test.each([0, 1, 2, 3, 4, 5].map((batch) => batch * BATCH + 1))(
  "seeds from %i keep every promise",
  async (from) => {
    let faults = 0;
    for (let seed = from; seed < from + BATCH; seed++) {
      const { violations, struck } = await runSeed(seed);
      expect(violations, `Replay it with: npm run simulate -- --seed ${seed}`).toEqual([]);
      faults += struck;
    }
    expect(faults).toBeGreaterThan(BATCH);
  },
);

test("a seed replays exactly", async () => {
  const traceOf = async (seed) => {
    const lines = [];
    // Secrets are the one thing that no seed decides.
    await runSeed(seed, { trace: (line) => lines.push(line.replace(/token=[\w-]+|whsec_[^"]+/g, "secret")) });
    return lines;
  };
  for (const seed of [1, 2, 3, 4]) expect(await traceOf(seed)).toEqual(await traceOf(seed));
  expect(await traceOf(1)).not.toEqual(await traceOf(2));
});

const ofRuns = (rewrite) => (text) => (text.includes("UPDATE orchestrator_runs") ? rewrite(text) : text);

test.each([
  [
    "deduplication of commands",
    5,
    (text) => text.replace("UNIQUE INDEX runs_by_command", "INDEX runs_by_command"),
    /two runs/,
  ],
  [
    "the compare-and-set on a run",
    16,
    ofRuns((text) => text.replace("AND ended_at IS NULL", "")),
    /two (outcomes|events)|has 2 events/,
  ],
  [
    "the compare-and-set on an execution",
    48,
    (text) =>
      text.replace("AND seq = :seen", "").replace("INSERT INTO history", "INSERT OR REPLACE INTO history"),
    /does not fold|after its end|ended twice|ended with|in no history|it never ended|disagrees/,
  ],
  ["fencing", 401, ofRuns((text) => text.replace("AND fence = :fence", "")), /took it over/],
])("without %s, the simulation fails", (_what, from, sabotage, symptom) =>
  expectCaught(from, symptom, sabotage),
);

test("without the check of a worker's fence, the simulation fails", async () => {
  const check = vi
    .spyOn(claims, "isHeldAt")
    .mockImplementation(({ control }) => Boolean(control.code?.holder));
  onTestFinished(() => check.mockRestore());
  await expectCaught(108, /stale fence/);
});

test("without a worker's own watch on its lease, the simulation fails", async () => {
  const watch = vi.spyOn(Lease.prototype, "holds", "get").mockReturnValue(true);
  onTestFinished(() => watch.mockRestore());
  await expectCaught(283, /after its outcome was stored/);
});

/** `from` is a seed that caught it once. A change to the simulation moves those, so the search goes on from there. */
async function expectCaught(from, symptom, sabotage) {
  let found = [];
  for (let seed = from; seed < from + 1000 && !found.some((violation) => symptom.test(violation)); seed++) {
    found = (await runSeed(seed, { sabotage })).violations;
  }
  expect(found.join("\n")).toMatch(symptom);
}
