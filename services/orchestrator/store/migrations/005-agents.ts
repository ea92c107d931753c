// An execution's rows in `audit` go when it does. A registration has no execution, and stays as its version does.
export const agents = `
  CREATE TABLE audit (
    id           TEXT NOT NULL,
    tenant       TEXT NOT NULL,
    time         BIGINT NOT NULL,
    actor        TEXT NOT NULL,
    action       TEXT NOT NULL,
    workflow     TEXT NOT NULL,
    revision     BIGINT NOT NULL,
    execution_id TEXT,
    step_id      TEXT,
    details      TEXT NOT NULL,
    PRIMARY KEY (tenant, id)
  );
  CREATE INDEX audit_by_actor ON audit (actor, tenant, id);
  CREATE INDEX audit_by_execution ON audit (execution_id);

  CREATE TABLE mcp_sessions (
    id       TEXT PRIMARY KEY,
    tenant   TEXT NOT NULL,
    owner    TEXT NOT NULL,
    agents   TEXT NOT NULL,
    level    TEXT NOT NULL,
    position BIGINT NOT NULL,
    stream   TEXT,
    used_at  BIGINT NOT NULL
  );
  CREATE INDEX mcp_sessions_by_owner ON mcp_sessions (owner, tenant, used_at)`;
