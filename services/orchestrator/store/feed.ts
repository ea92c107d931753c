import { sql } from "@waybill/runtime";

/** What the feed knows of an event without reading its envelope. */
export interface Stub {
  /** The key of the envelope, in `received_events` or `own_events`. */
  receipt: string;
  tenant: string;
  type: string;
  traceparent: string;
  characters: number;
  /** In the feed, never earlier than that of the entry before. */
  storedAt: number;
}

export interface FeedRow extends Stub {
  position: number;
}

/** A tenant's feed holds every position after `pruned`, up to and including `head`. */
export interface Bounds {
  head: number;
  pruned: number;
}

export const insertOwnEvent = sql<{ receipt: string; envelope: string }>(
  "INSERT INTO own_events (receipt, envelope) VALUES (:receipt, :envelope)",
);

export const enqueueStub = sql<Stub>(`
  INSERT INTO feed_queue (receipt, tenant, type, traceparent, characters, stored_at)
  VALUES (:receipt, :tenant, :type, :traceparent, :characters, :storedAt)`);

export type Queued = Stub & { head: number; headTime: number };

/** One statement, so that each head is of the same moment as the queue. */
export const queuedStubs = sql<{ limit: number }, Queued>(`
  SELECT q.*, COALESCE(b.head, 0) AS head, COALESCE(b.head_time, 0) AS head_time
  FROM feed_queue q LEFT JOIN feed_bounds b ON b.tenant = q.tenant
  ORDER BY q.receipt LIMIT :limit`);

export const dequeueStub = sql<{ receipt: string }>("DELETE FROM feed_queue WHERE receipt = :receipt");

export const insertEntry = sql<FeedRow>(`
  INSERT INTO feed (tenant, position, receipt, type, traceparent, characters, stored_at)
  VALUES (:tenant, :position, :receipt, :type, :traceparent, :characters, :storedAt)`);

interface Advance {
  tenant: string;
  from: number;
  head: number;
  headTime: number;
}

export const beginFeed = sql<Advance>(`
  INSERT INTO feed_bounds (tenant, head, head_time, pruned, rewinds) VALUES (:tenant, :head, :headTime, 0, 0)
  ON CONFLICT DO NOTHING`);

export const advanceHead = sql<Advance>(
  "UPDATE feed_bounds SET head = :head, head_time = :headTime WHERE tenant = :tenant AND head = :from",
);

export const boundsOfTenant = sql<{ tenant: string }, Bounds>(
  "SELECT head, pruned FROM feed_bounds WHERE tenant = :tenant",
);

export const entriesAfter = sql<{ tenant: string; after: number; limit: number }, FeedRow>(
  "SELECT * FROM feed WHERE tenant = :tenant AND position > :after ORDER BY position LIMIT :limit",
);

/** `mask` has a digit for each position after `after`: 1 where the envelope is wanted. */
export const envelopesAfter = sql<
  { tenant: string; after: number; last: number; mask: string },
  { position: number; envelope: string }
>(`
  SELECT position, COALESCE((SELECT envelope FROM received_events r WHERE r.receipt = feed.receipt),
                            (SELECT envelope FROM own_events o WHERE o.receipt = feed.receipt)) AS envelope
  FROM feed
  WHERE tenant = :tenant AND position > :after AND position <= :last
    AND substr(CAST(:mask AS TEXT), CAST(position - :after AS INTEGER), 1) = '1'`);

export interface Prunable extends Bounds {
  tenant: string;
  rewinds: number;
  /** The last position that no subscription is still owed. */
  floor: number;
}

export const prunableFeeds = sql<{ cutoff: number }, Prunable>(`
  SELECT b.*, COALESCE((SELECT MIN(s.position) FROM subscriptions s WHERE s.tenant = b.tenant), b.head) AS floor
  FROM feed_bounds b
  WHERE (SELECT f.stored_at FROM feed f WHERE f.tenant = b.tenant AND f.position = b.pruned + 1) < :cutoff`);

/** Fails if a subscription has gone back since the floor was read. */
export const advancePruned = sql<Prunable & { through: number }>(`
  UPDATE feed_bounds SET pruned = :through WHERE tenant = :tenant AND pruned = :pruned AND rewinds = :rewinds`);

/** The guard for putting a subscription at `position`. It and pruning change one row, so one of them loses. */
export const holdFrom = sql<{ tenant: string; position: number }>(
  "UPDATE feed_bounds SET rewinds = rewinds + 1 WHERE tenant = :tenant AND pruned <= :position",
);

export const deleteEntries = sql<{ tenant: string; through: number }>(
  "DELETE FROM feed WHERE tenant = :tenant AND position <= :through",
);

export const deleteOwnEvent = sql<{ receipt: string }>("DELETE FROM own_events WHERE receipt = :receipt");
