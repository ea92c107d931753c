import { expect, test } from "vitest";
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
    // Callback secrets are the one thing that no seed decides.
    await runSeed(seed, { trace: (line) => lines.push(line.replace(/token=[\w-]+/g, "token")) });
    return lines;
  };
  for (const seed of [1, 2, 3, 4]) expect(await traceOf(seed)).toEqual(await traceOf(seed));
  expect(await traceOf(1)).not.toEqual(await traceOf(2));
});

const ofRuns = (rewrite) => (text) => (text.includes("UPDATE orchestrator_runs") ? rewrite(text) : text);

test.each([
  [
    "deduplication of commands",
    (text) => text.replace("UNIQUE INDEX runs_by_command", "INDEX runs_by_command"),
    /two runs/,
  ],
  [
    "the compare-and-set on a run",
    ofRuns((text) => text.replace("AND ended_at IS NULL", "")),
    /two (outcomes|events)|has 2 events/,
  ],
  [
    "the compare-and-set on an execution",
    (text) =>
      text.replace("AND seq = :seen", "").replace("INSERT INTO history", "INSERT OR REPLACE INTO history"),
    /does not fold|after its end|ended twice|ended with|in no history|never ended|disagrees/,
  ],
  ["fencing", ofRuns((text) => text.replace("AND fence = :fence", "")), /took it over/],
])("without %s, the simulation fails", async (_what, sabotage, symptom) => {
  let found = [];
  for (let seed = 1; seed <= 1000 && !found.some((violation) => symptom.test(violation)); seed++) {
    found = (await runSeed(seed, { sabotage })).violations;
  }
  expect(found.join("\n")).toMatch(symptom);
});
