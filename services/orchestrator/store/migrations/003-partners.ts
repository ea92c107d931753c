import { outboxTableV2 } from "@waybill/runtime";

// An event commits with a row in `feed_queue`, and moves from there to `feed` when it is given its
// position. Its envelope stays where it was written: in `received_events`, or else in `own_events`.
// An event received before this migration has no `arrival` and is not in the feed.
export const partners = `
  ${outboxTableV2("outbox")};
  CREATE INDEX outbox_by_correlation ON outbox (correlation_id, id);
  CREATE INDEX webhooks_by_tenant ON outbox (tenant, id) WHERE kind = 'webhook';
  CREATE INDEX webhooks_by_status ON outbox (tenant, status, id) WHERE kind = 'webhook';
  CREATE INDEX webhooks_by_subscription ON outbox (tenant, destination, id) WHERE kind = 'webhook';

  ALTER TABLE received_events ADD COLUMN arrival TEXT;
  DROP INDEX received_events_by_tenant;
  CREATE INDEX received_events_by_tenant ON received_events (tenant, receipt) WHERE COALESCE(arrival, '') <> 'copy';
  DROP INDEX received_events_by_age;
  CREATE INDEX received_events_before_feed ON received_events (received_at) WHERE arrival IS NULL;

  CREATE TABLE own_events (
    receipt  TEXT PRIMARY KEY,
    envelope TEXT NOT NULL
  );

  CREATE TABLE feed_queue (
    receipt     TEXT PRIMARY KEY,
    tenant      TEXT NOT NULL,
    type        TEXT NOT NULL,
    traceparent TEXT NOT NULL,
    characters  BIGINT NOT NULL,
    stored_at   BIGINT NOT NULL
  );

  CREATE TABLE feed (
    tenant      TEXT NOT NULL,
    position    BIGINT NOT NULL,
    receipt     TEXT NOT NULL,
    type        TEXT NOT NULL,
    traceparent TEXT NOT NULL,
    characters  BIGINT NOT NULL,
    stored_at   BIGINT NOT NULL,
    PRIMARY KEY (tenant, position)
  );

  CREATE TABLE feed_bounds (
    tenant    TEXT PRIMARY KEY,
    head      BIGINT NOT NULL,
    head_time BIGINT NOT NULL,
    pruned    BIGINT NOT NULL,
    rewinds   BIGINT NOT NULL
  );

  CREATE TABLE subscriptions (
    id          TEXT PRIMARY KEY,
    tenant      TEXT NOT NULL,
    url         TEXT NOT NULL,
    types       TEXT NOT NULL,
    format      TEXT NOT NULL,
    description TEXT,
    secrets     TEXT NOT NULL,
    paused      BIGINT NOT NULL,
    position    BIGINT NOT NULL,
    revision    BIGINT NOT NULL,
    created_at  BIGINT NOT NULL
  );
  CREATE INDEX subscriptions_by_tenant ON subscriptions (tenant, id)`;
