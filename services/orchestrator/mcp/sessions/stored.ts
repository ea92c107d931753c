import { randomUUID } from "node:crypto";
import { Problem, stringifyJson } from "@waybill/protocol";
import { type Caller, fromJsonColumn, tenantOf, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../../context.ts";
import {
  deleteSession,
  insertSession,
  putAgents,
  putLevel,
  type SessionRow,
  sessionById,
  surplusSessions,
  touchSession,
} from "../../store/mcp-sessions.ts";
import { type Identity, nameOf } from "../identity.ts";
import { type Session, withAgent } from "./session.ts";

/** A session in use is written to at most this often. */
const TOUCH_MS = 60_000;

/** The sessions of Streamable HTTP. They are rows, so any replica serves any of them, also after a restart. */
export class StoredSessions {
  readonly #context: OrchestratorContext;

  constructor(context: OrchestratorContext) {
    this.#context = context;
  }

  /** Few clients end their sessions, so one past the limit takes the place of the one idle longest. */
  async create(identity: Identity, position: number): Promise<string> {
    const { db, clock, settings } = this.#context;
    const [id, holder] = [randomUUID(), holderOf(identity.principal)];
    const surplus = await db.read(surplusSessions({ ...holder, kept: settings.mcpMaxSessions - 1 }));
    const interests = { agents: stringifyJson([nameOf(identity)]), level: "info" as const };
    const insert = insertSession({ id, ...holder, ...interests, position, usedAt: clock.now() });
    await db.commit({ queries: [insert, ...surplus.map(deleteSession)] });
    return id;
  }

  /** Counts as a use. Another caller's session is one that does not exist. */
  async find(caller: Caller, id: string): Promise<SessionRow> {
    const { db, clock, settings } = this.#context;
    const [row] = await db.read(sessionById({ id: toTextColumn(id) }));
    const { tenant, owner } = holderOf(caller);
    const idleMs = clock.now() - (row?.usedAt ?? 0);
    if (row?.tenant !== tenant || row.owner !== owner || idleMs > settings.mcpSessionTimeout) {
      throw new Problem(
        "NOT_FOUND",
        "The session has ended, or is not yours. Send initialize again, with no Mcp-Session-Id.",
      );
    }
    if (idleMs > Math.min(TOUCH_MS, settings.mcpSessionTimeout / 10))
      await db.commit({ guard: touchSession({ id, usedAt: clock.now() }) });
    return row;
  }

  async end(caller: Caller, id: string): Promise<void> {
    await this.#context.db.commit({ guard: deleteSession(await this.find(caller, id)) });
  }

  session(caller: Caller, found: SessionRow): Session {
    const { db } = this.#context;
    const { id } = found;
    return {
      interests: async () => {
        const { agents, level } = await this.find(caller, id);
        return { agents: fromJsonColumn<string[]>(agents), level };
      },
      adopt: async (agent) => {
        for (let seen = found.agents; ; seen = (await this.find(caller, id)).agents) {
          const agents = stringifyJson(withAgent(fromJsonColumn<string[]>(seen), agent));
          if (agents === seen || (await db.commit({ guard: putAgents({ id, agents, seen }) }))) return;
        }
      },
      setLevel: async (level) => void (await db.commit({ guard: putLevel({ id, level }) })),
    };
  }
}

function holderOf(caller: Caller): { tenant: string; owner: string } {
  return { tenant: tenantOf(caller), owner: toTextColumn(caller.name) };
}
