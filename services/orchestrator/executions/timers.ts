import { Sweeper } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { dueSteps, nextWake } from "../store/steps.ts";
import type { Runner } from "./runner.ts";

const BATCH = 256;
const INTERVAL_MS = 1000;

/** Fires the timers of steps. They live in the store alone, so a sleeping execution takes no memory. */
export function timerSweeper(context: OrchestratorContext, runner: Runner): Sweeper {
  const { db, clock, log } = context;
  const sweeper = new Sweeper(context, "timer sweep", INTERVAL_MS, async () => {
    const due = await db.read(dueSteps({ now: clock.now(), limit: BATCH }));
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
    for (const { wakeAt } of state.changedSteps()) if (wakeAt !== null) sweeper.wakeAt(wakeAt);
  });
  return sweeper;
}
