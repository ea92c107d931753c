import { createHmac } from "node:crypto";
import { Type } from "@sinclair/typebox";
import { type CommandEnvelope, type Json, type JsonObject, Problem } from "@waybill/protocol";
import { type Caller, type Database, sameSecret } from "@waybill/runtime";
import { signingKey } from "../store/keys.ts";

export const ANSWER_PATH = "/answer";

export const LinkQuery = Type.Object({ tenant: Type.String(), as: Type.String(), token: Type.String() });

/** The task that a link is to open, and the name that its answer goes under. */
type Answerer = { taskId: string; name: string };

/** Mail to an address that the task itself names stands for its assignee. A channel has many readers, and does not. */
export function answererOf(announces: "notify" | "alert", input: Json): Answerer {
  const { to, task } = input as { to: string; task: { id: string; assignee: string | null } };
  const personal = announces === "notify" && /^[^@#]+@/.test(to);
  return { taskId: task.id, name: (personal && task.assignee) || `link:${to}` };
}

/** Links that let whoever holds one read and answer one task, with no token. */
export class TaskLinks {
  readonly #db: Database;
  readonly #publicUrl: () => string;
  #key: string | undefined;

  constructor(db: Database, publicUrl: () => string) {
    this.#db = db;
    this.#publicUrl = publicUrl;
  }

  /** Done as the command is sent, so that the link is in no history and no outbox. */
  async addTo(command: CommandEnvelope): Promise<CommandEnvelope> {
    const { answerer, ...extensions } = command.extensions ?? {};
    const { taskId, name } = answerer as Answerer;
    const { tenant } = command;
    const query = new URLSearchParams({ tenant, as: name, token: await this.#sign(tenant, taskId, name) });
    const taskLink = `${this.#publicUrl().replace(/\/+$/, "")}${ANSWER_PATH}/${taskId}?${query}`;
    return { ...command, extensions: { ...extensions, taskLink } };
  }

  /** The caller is good for this task alone. */
  async holderOf(taskId: string, query: JsonObject): Promise<Caller> {
    const [tenant = "", name = "", token = ""] = [query.tenant, query.as, query.token].map((value) =>
      String(value ?? ""),
    );
    if (!sameSecret(token, await this.#sign(tenant, taskId, name)))
      throw new Problem("BAD_SIGNATURE", "This link is not valid. Check that all of it was copied.");
    return { name, tenant, scopes: ["tasks:read", "tasks:write"] };
  }

  async #sign(...fields: string[]): Promise<string> {
    this.#key ??= await signingKey(this.#db, "task-links");
    return createHmac("sha256", this.#key).update(JSON.stringify(fields)).digest("base64url");
  }
}
