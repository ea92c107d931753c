// npm run simulate -- [--seeds N] [--from S]   runs many seeds
// npm run simulate -- --seed S                 replays one, printing everything that happens
import { parseArgs } from "node:util";
import { runSeed } from "./seed.ts";

const text = { type: "string" };
const { values } = parseArgs({ options: { seeds: text, from: text, seed: text } });
const from = Number(values.seed ?? values.from ?? 1);
const count = values.seed ? 1 : Number(values.seeds ?? 1000);
if (!Number.isInteger(from) || !Number.isInteger(count))
  throw new Error("--seed, --seeds and --from take whole numbers");

const began = Date.now();
const totals = { failed: 0, faults: 0, runs: 0, executions: 0 };
for (let seed = from; seed < from + count; seed++) {
  const { violations, struck, runs, states } = await runSeed(seed, { trace: values.seed && console.log });
  totals.faults += struck;
  totals.runs += runs.length;
  totals.executions += states.length;
  if (violations.length > 0) {
    totals.failed++;
    console.error(
      `Seed ${seed}: ${violations.join("\n")}\nReplay it with: npm run simulate -- --seed ${seed}`,
    );
  }
}
const seconds = Math.round((Date.now() - began) / 1000);
console.log(
  `${count} seeds, ${totals.failed} failed: ${totals.faults} faults, ${totals.runs} runs, ${totals.executions} executions, ${seconds} s`,
);
process.exitCode = totals.failed === 0 ? 0 : 1;
