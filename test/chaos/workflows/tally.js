// What the workers run. Each run of a step returns a mark of its own, so that two outcomes never look alike.
import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { defineWorkflow } from "waybill";

const { CHAOS_JOURNAL: journal, CHAOS_WORKER: worker } = process.env;
/** A lost worker uses up an attempt. */
const retry = { max: 100, backoff: "constant", delay: "0s" };

export default defineWorkflow({ name: "tally" }, async ({ input, step, execution }) => {
  // Appending at once keeps one order among the workers, and a kill loses no line.
  const note = (event, stepId, more) =>
    appendFileSync(journal, `${JSON.stringify({ event, worker, id: execution.id, stepId, ...more })}\n`);

  async function run(name, ms, value) {
    const output = await step.run({ name, retry }, async ({ idempotencyKey }) => {
      const mark = randomUUID();
      note("ran", name, { mark, idempotencyKey });
      if (ms > 0) await pause(ms);
      return { value, mark };
    });
    note("given", name, { output });
    return output.value;
  }

  const first = await run("first", 0, input.n + 1);
  const [quick, slow] = await Promise.all([run("quick", 0, first * 2), run("slow", 400, first * 3)]);
  // A function stays in memory for the short one, and is handed back and replayed for the long one.
  await step.sleep("nap", input.n % 3 === 0 ? "600ms" : "50ms");
  const sum = await step.action("echo", "core.echo", { value: quick + slow });
  return run("last", 0, await run("next", 50, sum.value + 1));
});
