import { outboxTableV1, TOKENS_TABLE_V1 } from "@waybill/runtime";

// The history is the record of an execution. Its row in `executions`, and `waits`, `tasks` and
// `slot_queue`, are what has to be found without folding it, and commit together with it.
export const initial = `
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
    command_id      TEXT,
    command_key     TEXT,
    request_digest  TEXT,
    parent_id       TEXT,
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
  CREATE UNIQUE INDEX executions_by_command ON executions (command_id, tenant) WHERE command_id IS NOT NULL;
  CREATE UNIQUE INDEX executions_by_command_key ON executions (command_key, tenant) WHERE command_key IS NOT NULL;
  CREATE INDEX executions_by_parent ON executions (parent_id, tenant, id) WHERE parent_id IS NOT NULL;
  CREATE INDEX executions_by_tenant ON executions (tenant, id);
  CREATE INDEX executions_by_workflow ON executions (tenant, workflow, id);
  CREATE INDEX executions_by_status ON executions (tenant, status, id);
  CREATE INDEX executions_by_correlation ON executions (correlation_id, tenant, id);
  CREATE INDEX executions_by_trace ON executions (trace_id, tenant, id);
  CREATE INDEX executions_ended ON executions (ended_at) WHERE ended_at IS NOT NULL;

  CREATE TABLE waits (
    execution_id TEXT NOT NULL,
    step_id      TEXT NOT NULL,
    wake_at      BIGINT,
    run_id       TEXT,
    command_id   TEXT,
    sent_at      BIGINT,
    PRIMARY KEY (execution_id, step_id)
  );
  CREATE INDEX waits_due ON waits (wake_at) WHERE wake_at IS NOT NULL;
  CREATE INDEX waits_by_run ON waits (run_id) WHERE run_id IS NOT NULL;

  CREATE TABLE tasks (
    id           TEXT PRIMARY KEY,
    tenant       TEXT NOT NULL,
    execution_id TEXT NOT NULL,
    status       TEXT NOT NULL,
    assignee     TEXT,
    task         TEXT NOT NULL
  );
  CREATE INDEX tasks_by_tenant ON tasks (tenant, id);
  CREATE INDEX tasks_by_status ON tasks (tenant, status, id);
  CREATE INDEX tasks_by_execution ON tasks (execution_id, tenant, status, id);
  CREATE INDEX tasks_by_assignee ON tasks (assignee, tenant, status, id) WHERE assignee IS NOT NULL;

  CREATE TABLE signing_keys (
    purpose TEXT PRIMARY KEY,
    secret  TEXT NOT NULL
  );

  CREATE TABLE slot_queue (
    execution_id TEXT PRIMARY KEY,
    queue        TEXT NOT NULL,
    slots        BIGINT NOT NULL,
    ticket       BIGINT NOT NULL,
    queued_at    BIGINT NOT NULL
  );
  CREATE INDEX slot_queue_order ON slot_queue (queue, queued_at, execution_id);

  CREATE TABLE slots (
    execution_id TEXT PRIMARY KEY,
    queue        TEXT NOT NULL,
    slot         BIGINT NOT NULL,
    UNIQUE (queue, slot)
  );

  CREATE TABLE event_triggers (
    tenant   TEXT NOT NULL,
    workflow TEXT NOT NULL,
    revision BIGINT NOT NULL,
    position BIGINT NOT NULL,
    type     TEXT NOT NULL,
    PRIMARY KEY (tenant, workflow, revision, position)
  );

  CREATE TABLE schedules (
    id                TEXT NOT NULL,
    tenant            TEXT NOT NULL,
    workflow          TEXT NOT NULL,
    version           TEXT,
    position          BIGINT,
    timing            TEXT NOT NULL,
    input             TEXT,
    paused            BIGINT NOT NULL,
    next_tick_at      BIGINT,
    backlog           TEXT NOT NULL,
    due_at            BIGINT,
    last_fired_at     BIGINT,
    last_execution_id TEXT,
    last_error        TEXT,
    stamp             TEXT NOT NULL,
    created_at        BIGINT NOT NULL,
    PRIMARY KEY (tenant, id)
  );
  CREATE INDEX schedules_by_workflow ON schedules (workflow, tenant, id);
  CREATE INDEX schedules_due ON schedules (due_at) WHERE due_at IS NOT NULL;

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
