// `work` has a row for each execution whose function a worker holds or should take. One that waits has none.
export const workers = `
  CREATE TABLE work (
    execution_id TEXT PRIMARY KEY,
    tenant       TEXT NOT NULL,
    workflow     TEXT NOT NULL,
    level        BIGINT NOT NULL,
    worker_id    TEXT,
    fence        BIGINT NOT NULL,
    news_seq     BIGINT NOT NULL,
    since        BIGINT NOT NULL
  );
  CREATE INDEX work_ready ON work (tenant, workflow, since) WHERE worker_id IS NULL;
  CREATE INDEX work_held ON work (worker_id) WHERE worker_id IS NOT NULL;

  CREATE TABLE workers (
    id          TEXT NOT NULL,
    tenant      TEXT NOT NULL,
    name        TEXT NOT NULL,
    workflows   TEXT NOT NULL,
    concurrency BIGINT NOT NULL,
    embedded    BIGINT NOT NULL,
    seen_at     BIGINT NOT NULL,
    expires_at  BIGINT NOT NULL,
    PRIMARY KEY (tenant, id)
  )`;
