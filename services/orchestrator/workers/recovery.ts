import { Presence, Sweeper } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Runner } from "../executions/runner.ts";
import { abandonedWork } from "../store/work.ts";
import { deleteGoneWorkers } from "../store/workers.ts";

const BATCH = 256;
const LONGEST_INTERVAL_MS = 1000;
const FORGET_AFTER_MS = 3_600_000;

/** Takes executions back from the workers whose leases have run out. */
export function recoverySweeper(context: OrchestratorContext, runner: Runner): Sweeper {
  const { db, clock, settings } = context;
  const intervalMs = Math.min(LONGEST_INTERVAL_MS, Math.ceil(settings.lease / 3));
  const presence = new Presence(intervalMs + settings.lease / 2);
  const shared = Number(db.replicas !== undefined);
  let forgetAt = 0;
  return new Sweeper(context, "worker sweep", intervalMs, async () => {
    const now = clock.now();
    // No worker could renew while this service or its store was away, so each gets a whole lease after that.
    const certain = Number(now - presence.since(now) < settings.lease);
    const abandoned = await db
      .read(abandonedWork({ certain, shared, limit: BATCH }))
      .catch((error: unknown) => {
        presence.lapse();
        throw error;
      });
    await Promise.all(
      abandoned.map(({ executionId, fence }) =>
        runner.submit(executionId, { type: "lose", fence, actor: "timer" }),
      ),
    );
    if (now >= forgetAt) {
      forgetAt = now + FORGET_AFTER_MS;
      await db.change(deleteGoneWorkers({ before: now - FORGET_AFTER_MS }));
    }
    return abandoned.length === BATCH ? now : undefined;
  });
}
