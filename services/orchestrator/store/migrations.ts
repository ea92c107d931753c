import { outboxTableV1, type StoreSchema, TOKENS_TABLE_V1 } from "@waybill/runtime";

const initial = `
  CREATE TABLE workflows (
    tenant     TEXT NOT NULL,
    name       TEXT NOT NULL,
    revision   BIGINT NOT NULL,
    version    TEXT NOT NULL,
    digest     TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    definition TEXT NOT NULL,
    source     TEXT NOT NULL,
    PRIMARY KEY (tenant, name, revision),
    UNIQUE (tenant, name, version)
  );

  CREATE TABLE executions (
    id              TEXT PRIMARY KEY,
    tenant          TEXT NOT NULL,
    workflow        TEXT NOT NULL,
    correlation_id  TEXT NOT NULL,
    trace_id        TEXT NOT NULL,
    idempotency_key TEXT,
    request_digest  TEXT,
    status          TEXT NOT NULL,
    seq             BIGINT NOT NULL,
    created_at      BIGINT NOT NULL,
    updated_at      BIGINT NOT NULL,
    ended_at        BIGINT,
    output          TEXT,
    error           TEXT
  );
  CREATE UNIQUE INDEX executions_by_key ON executions (idempotency_key, tenant, workflow)
    WHERE idempotency_key IS NOT NULL;
  CREATE INDEX executions_by_tenant ON executions (tenant, id);
  CREATE INDEX executions_by_workflow ON executions (tenant, workflow, id);
  CREATE INDEX executions_by_status ON executions (tenant, status, id);
  CREATE INDEX executions_by_correlation ON executions (correlation_id, tenant, id);
  CREATE INDEX executions_by_trace ON executions (trace_id, tenant, id);
  CREATE INDEX executions_ended ON executions (ended_at) WHERE ended_at IS NOT NULL;

  CREATE TABLE steps (
    execution_id TEXT NOT NULL,
    step_id      TEXT NOT NULL,
    seq          BIGINT NOT NULL,
    wake_at      BIGINT,
    awaited_run  TEXT,
    state        TEXT NOT NULL,
    PRIMARY KEY (execution_id, step_id)
  );
  CREATE INDEX steps_due ON steps (wake_at) WHERE wake_at IS NOT NULL;
  CREATE INDEX steps_by_run ON steps (awaited_run) WHERE awaited_run IS NOT NULL;

  CREATE TABLE history (
    execution_id TEXT NOT NULL,
    seq          BIGINT NOT NULL,
    type         TEXT NOT NULL,
    time         BIGINT NOT NULL,
    actor        TEXT NOT NULL,
    step_id      TEXT,
    data         TEXT NOT NULL,
    PRIMARY KEY (execution_id, seq)
  );

  CREATE TABLE received_events (
    receipt        TEXT PRIMARY KEY,
    tenant         TEXT NOT NULL,
    event_id       TEXT NOT NULL,
    run_id         TEXT,
    correlation_id TEXT,
    received_at    BIGINT NOT NULL,
    envelope       TEXT NOT NULL,
    UNIQUE (event_id, tenant)
  );
  CREATE INDEX received_events_by_tenant ON received_events (tenant, receipt);
  CREATE INDEX received_events_by_run ON received_events (run_id, tenant, receipt);
  CREATE INDEX received_events_by_correlation ON received_events (correlation_id, tenant, receipt);
  CREATE INDEX received_events_by_age ON received_events (received_at);

  ${outboxTableV1("outbox")};
  ${TOKENS_TABLE_V1}`;

export const orchestratorSchema: StoreSchema = { name: "orchestrator", migrations: [initial] };
