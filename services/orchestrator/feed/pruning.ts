import type { Database, Prune } from "@waybill/runtime";
import { deleteEvent } from "../store/events.ts";
import { advancePruned, deleteEntries, deleteOwnEvent, entriesAfter, prunableFeeds } from "../store/feed.ts";

/** Deletes the old end of each feed with its envelopes, up to the first event that a subscription is owed. */
export function feedPruner(db: Database): Prune {
  return async (cutoff, limit) => {
    let most = 0;
    for (const feed of await db.read(prunableFeeds({ cutoff }))) {
      const { tenant, pruned, floor } = feed;
      if (floor <= pruned) continue;
      const rows = await db.read(entriesAfter({ tenant, after: pruned, limit }));
      const old = rows.filter(({ position, storedAt }) => position <= floor && storedAt < cutoff);
      const through = old.at(-1)?.position;
      if (through === undefined) continue;
      const envelopes = old.flatMap((row) => [deleteEvent(row), deleteOwnEvent(row)]);
      const queries = [deleteEntries({ tenant, through }), ...envelopes];
      await db.commit({ guard: advancePruned({ ...feed, through }), queries });
      most = Math.max(most, old.length);
    }
    return most;
  };
}
