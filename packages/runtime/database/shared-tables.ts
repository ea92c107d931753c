// Tables that each service has its own copy of. These are parts of released migrations: to change a
// table, add a V2 here and a migration to each service.

export function outboxTableV1(table: string): string {
  return `
    CREATE TABLE ${table} (
      id              TEXT PRIMARY KEY,
      tenant          TEXT NOT NULL,
      destination     TEXT NOT NULL,
      kind            TEXT NOT NULL,
      run_id          TEXT NOT NULL,
      correlation_id  TEXT NOT NULL,
      traceparent     TEXT NOT NULL,
      status          TEXT NOT NULL,
      attempts        BIGINT NOT NULL,
      next_attempt_at BIGINT,
      lease_until     BIGINT,
      fence           BIGINT NOT NULL,
      created_at      BIGINT NOT NULL,
      ended_at        BIGINT,
      last_error      TEXT,
      body            TEXT NOT NULL
    );
    CREATE INDEX outbox_due ON ${table} (destination, next_attempt_at) WHERE next_attempt_at IS NOT NULL;
    CREATE INDEX outbox_by_status ON ${table} (status, id);
    CREATE INDEX outbox_by_run ON ${table} (run_id, id);
    CREATE INDEX outbox_ended ON ${table} (ended_at) WHERE ended_at IS NOT NULL`;
}

export function outboxTableV2(table: string): string {
  return `ALTER TABLE ${table} ADD COLUMN log TEXT`;
}

export const TOKENS_TABLE_V1 = `
  CREATE TABLE tokens (
    id         TEXT PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    name       TEXT NOT NULL,
    tenant     TEXT NOT NULL,
    scopes     TEXT NOT NULL,
    created_at BIGINT NOT NULL
  )`;
