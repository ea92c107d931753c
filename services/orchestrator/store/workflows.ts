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

/** Changes nothing if another registration took the revision or the version first. */
export const insertWorkflow = sql<WorkflowRow>(`
  INSERT INTO workflows (tenant, name, revision, version, digest, created_at, definition, source)
  VALUES (:tenant, :name, :revision, :version, :digest, :createdAt, :definition, :source)
  ON CONFLICT DO NOTHING`);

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
