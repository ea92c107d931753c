import { type Listing, sql } from "@waybill/runtime";
import type { Format } from "../partners/formats.ts";

export interface SubscriptionRow {
  id: string;
  tenant: string;
  url: string;
  types: string;
  format: Format;
  description: string | null;
  secrets: string;
  /** 0, 1, or `PAUSED_AS_GONE`. */
  paused: number;
  /** Every event up to here has become a delivery, or did not match. */
  position: number;
  /** Rises with every change but that of `position` going forward. */
  revision: number;
  createdAt: number;
}

/** A subscription's outbox destination is this and its id, so that each has a lane of its own. */
export const PARTNER = "subscription:";

/** The partner itself asked for no more. */
export const PAUSED_AS_GONE = 2;

export const subscriptionListing: Listing = {
  select: "SELECT * FROM subscriptions",
  key: "id",
  order: "ASC",
};

export const insertSubscription = sql<SubscriptionRow>(`
  INSERT INTO subscriptions (id, tenant, url, types, format, description, secrets, paused, position, revision, created_at)
  VALUES (:id, :tenant, :url, :types, :format, :description, :secrets, :paused, :position, :revision, :createdAt)`);

export const subscriptionById = sql<{ id: string }, SubscriptionRow>(
  "SELECT * FROM subscriptions WHERE id = :id",
);

export const subscriptionsOfTenant = sql<{ tenant: string }, SubscriptionRow>(
  "SELECT * FROM subscriptions WHERE tenant = :tenant ORDER BY id",
);

/** The tenants with a subscription that is not paused, and the most events that one of them has yet to see. */
export const subscribedTenants = sql<object, { tenant: string; behind: number }>(`
  SELECT s.tenant, COALESCE(MAX(b.head), 0) - MIN(s.position) AS behind
  FROM subscriptions s LEFT JOIN feed_bounds b ON b.tenant = s.tenant
  WHERE s.paused = 0 GROUP BY s.tenant ORDER BY s.tenant`);

export const updateSubscription = sql<SubscriptionRow>(`
  UPDATE subscriptions
  SET url = :url, types = :types, format = :format, description = :description, secrets = :secrets,
      paused = :paused, revision = revision + 1
  WHERE id = :id AND revision = :revision`);

/** Fails if it has changed since the request left: the answer may be that of an address that it no longer has. */
export const pauseAsGone = sql<Pick<SubscriptionRow, "id" | "revision">>(`
  UPDATE subscriptions SET paused = ${PAUSED_AS_GONE}, revision = revision + 1
  WHERE id = :id AND revision = :revision AND paused = 0`);

export const advanceSubscription = sql<SubscriptionRow & { through: number }>(
  "UPDATE subscriptions SET position = :through WHERE id = :id AND position = :position AND revision = :revision",
);

/** Never forward, which would skip events that it is owed. */
export const rewindSubscription = sql<{ id: string; position: number }>(
  "UPDATE subscriptions SET position = :position, revision = revision + 1 WHERE id = :id AND position > :position",
);

export const deleteSubscription = sql<{ id: string }>("DELETE FROM subscriptions WHERE id = :id");

// The kind is written out in each of these, because the partial indexes serve no query that leaves it open.

export const webhookListing: Listing = {
  select: "SELECT * FROM (SELECT * FROM outbox WHERE kind = 'webhook') AS webhooks",
  key: "id",
  order: "DESC",
  selective: ["run_id", "correlation_id"],
};

interface Owed {
  tenant: string;
  destination: string;
  now: number;
}

export const withdrawWebhooks = sql<Owed>(`
  UPDATE outbox SET status = 'withdrawn', next_attempt_at = NULL, lease_until = NULL, ended_at = :now
  WHERE kind = 'webhook' AND tenant = :tenant AND destination = :destination AND ended_at IS NULL`);

export const hastenWebhooks = sql<Omit<Owed, "tenant">>(
  "UPDATE outbox SET next_attempt_at = :now WHERE destination = :destination AND next_attempt_at > :now",
);

export const redriveWebhooks = sql<
  Omit<Owed, "destination"> & { destination: string | null },
  { id: string }
>(`
  UPDATE outbox SET status = 'pending', attempts = 0, next_attempt_at = :now
  WHERE kind = 'webhook' AND tenant = :tenant AND status = 'dead'
    AND destination = COALESCE(:destination, destination)
  RETURNING id`);
