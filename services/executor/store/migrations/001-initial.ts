import { outboxTableV1, TOKENS_TABLE_V1 } from "@waybill/runtime";

export const initial = `
  CREATE TABLE orchestrator_runs (
    run_id               TEXT PRIMARY KEY,
    tenant               TEXT NOT NULL,
    command_id           TEXT NOT NULL,
    idempotency_key      TEXT,
    correlation_id       TEXT NOT NULL,
    trace_id             TEXT NOT NULL,
    traceparent          TEXT NOT NULL,
    status               TEXT NOT NULL,
    phase                TEXT NOT NULL,
    event_destination    TEXT NOT NULL,
    event_id             TEXT,
    callback_secret      TEXT,
    heartbeat_timeout_ms BIGINT NOT NULL,
    heartbeat_at         BIGINT NOT NULL,
    deadline_at          BIGINT,
    poll_at              BIGINT,
    due_at               BIGINT,
    lease_until          BIGINT,
    fence                BIGINT NOT NULL,
    recoveries           BIGINT NOT NULL,
    queued               BIGINT NOT NULL DEFAULT 0,
    created_at           BIGINT NOT NULL,
    ended_at             BIGINT,
    progress             TEXT,
    checkpoint           TEXT,
    command              TEXT NOT NULL,
    result               TEXT,
    error                TEXT
  );
  CREATE UNIQUE INDEX runs_by_command ON orchestrator_runs (command_id, tenant);
  CREATE UNIQUE INDEX runs_by_key ON orchestrator_runs (idempotency_key, tenant) WHERE idempotency_key IS NOT NULL;
  CREATE INDEX runs_by_correlation ON orchestrator_runs (correlation_id, tenant, run_id);
  CREATE INDEX runs_by_trace ON orchestrator_runs (trace_id, tenant, run_id);
  CREATE INDEX runs_by_tenant ON orchestrator_runs (tenant, run_id);
  CREATE INDEX runs_by_status ON orchestrator_runs (status, run_id);
  CREATE INDEX runs_due ON orchestrator_runs (due_at) WHERE due_at IS NOT NULL;
  CREATE INDEX runs_leased ON orchestrator_runs (lease_until) WHERE lease_until IS NOT NULL;
  CREATE INDEX runs_ended ON orchestrator_runs (ended_at) WHERE ended_at IS NOT NULL;

  CREATE TABLE refused_completions (
    run_id      TEXT NOT NULL,
    digest      TEXT NOT NULL,
    received_at BIGINT NOT NULL,
    payload     TEXT NOT NULL,
    PRIMARY KEY (run_id, digest)
  );

  CREATE TABLE secrets (
    name       TEXT NOT NULL,
    tenant     TEXT NOT NULL,
    salt       TEXT NOT NULL,
    sealed     TEXT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (tenant, name)
  );

  CREATE TABLE vault_keys (
    salt       TEXT PRIMARY KEY,
    proof      TEXT NOT NULL,
    generation BIGINT NOT NULL UNIQUE
  );

  ${outboxTableV1("orchestrator_outbox")};
  ${TOKENS_TABLE_V1}`;
