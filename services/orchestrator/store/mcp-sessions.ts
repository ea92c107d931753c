import { type Prune, sql } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Interests } from "../mcp/sessions/session.ts";

export interface SessionRow {
  id: string;
  tenant: string;
  owner: string;
  agents: string;
  level: Interests["level"];
  /** In the feed: that of the last notification, or where the session began. */
  position: number;
  /** Names the one stream that may carry its notifications. */
  stream: string | null;
  usedAt: number;
}

type Change<Column extends keyof SessionRow> = Pick<SessionRow, "id" | Column>;

export const insertSession = sql<Omit<SessionRow, "stream">>(`
  INSERT INTO mcp_sessions (id, tenant, owner, agents, level, position, used_at)
  VALUES (:id, :tenant, :owner, :agents, :level, :position, :usedAt)`);

export const sessionById = sql<{ id: string }, SessionRow>("SELECT * FROM mcp_sessions WHERE id = :id");

export const touchSession = sql<Change<"usedAt">>("UPDATE mcp_sessions SET used_at = :usedAt WHERE id = :id");
export const putLevel = sql<Change<"level">>("UPDATE mcp_sessions SET level = :level WHERE id = :id");
export const putStream = sql<Change<"stream">>("UPDATE mcp_sessions SET stream = :stream WHERE id = :id");

export const putAgents = sql<Change<"agents"> & { seen: string }>(
  "UPDATE mcp_sessions SET agents = :agents WHERE id = :id AND agents = :seen",
);

export const putPosition = sql<Change<"position" | "stream">>(
  "UPDATE mcp_sessions SET position = :position WHERE id = :id AND stream = :stream",
);

export const deleteSession = sql<{ id: string }>("DELETE FROM mcp_sessions WHERE id = :id");

export const surplusSessions = sql<{ tenant: string; owner: string; kept: number }, { id: string }>(`
  SELECT id FROM mcp_sessions WHERE owner = :owner AND tenant = :tenant
  ORDER BY used_at DESC LIMIT 100 OFFSET :kept`);

const idleSessions = sql<{ cutoff: number; limit: number }, { id: string }>(
  "SELECT id FROM mcp_sessions WHERE used_at < :cutoff LIMIT :limit",
);

/** Sessions have a timeout of their own, in place of the retention period. */
export function sessionPruner({ db, clock, settings }: OrchestratorContext): Prune {
  return async (_cutoff, limit) => {
    const idle = await db.read(idleSessions({ cutoff: clock.now() - settings.mcpSessionTimeout, limit }));
    if (idle.length > 0) await db.commit({ queries: idle.map(deleteSession) });
    return idle.length;
  };
}
