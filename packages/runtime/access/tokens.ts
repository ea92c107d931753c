import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import { Type } from "@sinclair/typebox";
import { expectShape, field, formatTime, type Json, Problem, suggest } from "@waybill/protocol";
import { fromJsonColumn, toTextColumn } from "../database/columns.ts";
import type { Database } from "../database/database.ts";
import { sql } from "../database/sql.ts";
import type { Platform } from "../platform.ts";
import { grants, SCOPES } from "./caller.ts";

export interface Token {
  id: string;
  name: string;
  tenant: string;
  scopes: string[];
  createdAt: string;
}

interface TokenRow {
  id: string;
  hash: string;
  name: string;
  tenant: string;
  scopes: string;
  createdAt: number;
}

const insertToken = sql<TokenRow>(`
  INSERT INTO tokens (id, hash, name, tenant, scopes, created_at)
  VALUES (:id, :hash, :name, :tenant, :scopes, :createdAt)`);
const tokenByHash = sql<{ hash: string }, TokenRow>("SELECT * FROM tokens WHERE hash = :hash");
const someTokens = sql<{ limit: number }, TokenRow>("SELECT * FROM tokens ORDER BY id LIMIT :limit");
const deleteToken = sql<{ id: string }>("DELETE FROM tokens WHERE id = :id");

export const RESERVED_NAMES = [
  "admin",
  "anonymous",
  "callback",
  "engine",
  "executor",
  "local",
  "orchestrator",
  "timeout",
  "timer",
  "trigger",
];

const NewToken = Type.Object({
  tenant: field.tenant(),
  scopes: Type.Array(Type.String(), { minItems: 1 }),
  name: Type.Optional(Type.String({ pattern: "^[\\w.@-]{1,64}$", hint: "Use letters, digits and . @ _ -" })),
});

export function newSecret(): string {
  return randomBytes(24).toString("base64url");
}

// A token is 192 random bits, so a fast hash is as safe as a slow one.
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

export function sameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(a)), Buffer.from(hashSecret(b)));
}

/** The tokens of one or more services. Each service keeps its own copy, because they share no table. */
export class Tokens {
  readonly #databases: Database[];
  readonly #platform: Platform;

  constructor(databases: Database[], platform: Platform) {
    this.#databases = databases;
    this.#platform = platform;
  }

  /** The only time that the secret is known. `ownScopes` are those that the user's own actions declare. */
  async create(request: Json, ownScopes: string[] = []): Promise<Token & { token: string }> {
    const { tenant, scopes, name } = expectShape(NewToken, request, "INVALID_REQUEST");
    for (const scope of scopes) requireKnown(scope, [...Object.keys(SCOPES), ...ownScopes]);
    if (RESERVED_NAMES.includes(name ?? "")) {
      throw new Problem(
        "INVALID_REQUEST",
        `Histories use the name "${name}" for something else. Choose another.`,
      );
    }
    const id = this.#platform.newId();
    const token = `wb_${newSecret()}`;
    const row: TokenRow = {
      id,
      hash: hashSecret(token),
      name: name ?? id,
      tenant,
      scopes: JSON.stringify(scopes),
      createdAt: this.#platform.clock.now(),
    };
    for (const db of this.#databases) await db.commit({ guard: insertToken(row) });
    return { ...toToken(row), token };
  }

  async find(secret: string): Promise<Token | undefined> {
    for (const db of this.#databases) {
      const [row] = await db.read(tokenByHash({ hash: hashSecret(secret) }));
      if (row) return toToken(row);
    }
    return undefined;
  }

  async list(limit = 2 ** 31 - 1): Promise<Token[]> {
    const rows = (await Promise.all(this.#databases.map((db) => db.read(someTokens({ limit }))))).flat();
    return [...new Map(rows.map((row) => [row.id, toToken(row)])).values()];
  }

  async revoke(id: string): Promise<void> {
    const guard = deleteToken({ id: toTextColumn(id) });
    const found = await Promise.all(this.#databases.map((db) => db.commit({ guard })));
    if (!found.includes(true)) throw new Problem("NOT_FOUND", `There is no token with the id "${id}".`);
  }
}

function requireKnown(scope: string, names: string[]): void {
  if (scope.startsWith("actions:execute:") || names.some((name) => grants([scope], name))) return;
  throw new Problem("INVALID_REQUEST", `"${scope}" is not a scope. ${suggest(scope, names)}`);
}

function toToken({ id, name, tenant, scopes, createdAt }: TokenRow): Token {
  return { id, name, tenant, scopes: fromJsonColumn<string[]>(scopes), createdAt: formatTime(createdAt) };
}
