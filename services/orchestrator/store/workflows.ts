import { type Listing, sql } from "@waybill/runtime";

interface Name {
  tenant: string;
  name: string;
}

export interface VersionRow extends Name {
  revision: number;
  version: string;
  digest: string;
}

export interface WorkflowRow extends VersionRow {
  createdAt: number;
  definition: string;
  source: string;
  /** Of the source. Null for code, and for what was registered before this was kept. */
  format: string | null;
}

const VERSIONS =
  "SELECT tenant, name, revision, version, digest FROM workflows WHERE tenant = :tenant AND name = :name";

export const workflowVersions = sql<Name, VersionRow>(`${VERSIONS} ORDER BY revision DESC`);
export const latestWorkflow = sql<Name, VersionRow>(`${VERSIONS} ORDER BY revision DESC LIMIT 1`);
export const workflowVersion = sql<Name & { version: string }, VersionRow>(
  `${VERSIONS} AND version = :version`,
);

export const workflowAt = sql<Name & { revision: number }, WorkflowRow>(
  "SELECT * FROM workflows WHERE tenant = :tenant AND name = :name AND revision = :revision",
);

const INSERT = `
  INSERT INTO workflows (tenant, name, revision, version, digest, created_at, definition, source, format)
  VALUES (:tenant, :name, :revision, :version, :digest, :createdAt, :definition, :source, :format)`;

/** Changes nothing if another registration took the revision or the version first. */
export const insertWorkflow = sql<WorkflowRow>(`${INSERT} ON CONFLICT DO NOTHING`);

/** Follows `retireVersion`, which must not commit without it. */
export const insertReplacement = sql<WorkflowRow>(INSERT);

/** Frees a version's name. Its row stays, for the executions that began with it. */
export const retireVersion = sql<Name & { revision: number; version: string; retired: string }>(`
  UPDATE workflows SET version = :retired
  WHERE tenant = :tenant AND name = :name AND revision = :revision AND version = :version`);

export const redescribeWorkflow = sql<Name & { revision: number; definition: string }>(`
  UPDATE workflows SET definition = :definition
  WHERE tenant = :tenant AND name = :name AND revision = :revision AND definition <> :definition`);

export const workflowListing: Listing = {
  select: `
    SELECT * FROM (
      SELECT * FROM workflows w
      WHERE revision = (SELECT MAX(revision) FROM workflows WHERE tenant = w.tenant AND name = w.name)
    ) latest`,
  key: "name",
  order: "ASC",
};

/** Of each name, the latest first. */
export const workflowNames = sql<{ tenant: string }, Pick<VersionRow, "name" | "version" | "revision">>(
  "SELECT name, version, revision FROM workflows WHERE tenant = :tenant ORDER BY name, revision DESC",
);
