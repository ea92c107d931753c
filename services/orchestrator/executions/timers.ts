import { Sweeper } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { executionWakeAt } from "../engine/state.ts";
import { dueWaits, nextWake } from "../store/waits.ts";
import type { Runner } from "./runner.ts";

const BATCH = 256;
const INTERVAL_MS = 1000;

/** Fires the timers of steps and of executions. They live in the store alone, so a sleeping execution takes no memory. */
export function timerSweeper(context: OrchestratorContext, runner: Runner): Sweeper {
  const { db, clock, log } = context;
  const sweeper = new Sweeper(context, "timer sweep", INTERVAL_MS, async () => {
    const due = await db.read(dueWaits({ now: clock.now(), limit: BATCH }));
    const fired = await Promise.all(
      due.map(({ executionId, stepId }) =>
        runner.submit(executionId, { type: "timer", stepId, actor: "timer" }).catch((err: unknown) => {
          log.error({ err, executionId, stepId }, "a timer could not be fired and will be tried again");
        }),
      ),
    );
    // If none of them moved, coming straight back would only spin.
    if (due.length > 0 && !fired.some(Boolean)) return undefined;
    const [next] = await db.read(nextWake({}));
    return next?.wakeAt;
  });
  runner.observe((_state, { state }) => {
    for (const { wakeAt } of state.steps.changes()) sweeper.wakeAt(wakeAt ?? Infinity);
    sweeper.wakeAt(executionWakeAt(state) ?? Infinity);
  });
  return sweeper;
}
