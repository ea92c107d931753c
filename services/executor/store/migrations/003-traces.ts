import { TALLY_TABLES_V1 } from "@waybill/runtime";

export const traces = `
  CREATE TABLE heartbeats (
    run_id TEXT PRIMARY KEY,
    total  BIGINT NOT NULL,
    log    TEXT NOT NULL
  );

  CREATE TABLE open_breakers (
    replica    TEXT NOT NULL,
    tenant     TEXT NOT NULL,
    breakers   TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (tenant, replica)
  );

  ${TALLY_TABLES_V1}`;
