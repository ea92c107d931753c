import { type Listing, sql } from "@waybill/runtime";

export interface SecretRow {
  name: string;
  tenant: string;
  /** Names the key that it is sealed with. */
  salt: string;
  sealed: string;
  updatedAt: number;
}

/** A key is derived from the passphrase and its salt. `proof` is a known text sealed with it. */
export interface KeyRow {
  salt: string;
  proof: string;
  generation: number;
}

export const putSecret = sql<SecretRow>(`
  INSERT INTO secrets (name, tenant, salt, sealed, updated_at) VALUES (:name, :tenant, :salt, :sealed, :updatedAt)
  ON CONFLICT (tenant, name) DO UPDATE
  SET salt = excluded.salt, sealed = excluded.sealed, updated_at = excluded.updated_at`);

/** Leaves a secret alone that has been set since it was read. */
export const resealSecret = sql<SecretRow & { seen: string }>(`
  UPDATE secrets SET salt = :salt, sealed = :sealed WHERE name = :name AND tenant = :tenant AND sealed = :seen`);

export const secretNamed = sql<{ tenant: string; name: string }, SecretRow>(
  "SELECT * FROM secrets WHERE tenant = :tenant AND name = :name",
);
export const secretsNotUnder = sql<{ salt: string }, SecretRow>(
  "SELECT * FROM secrets WHERE salt <> :salt LIMIT 500",
);
export const deleteSecret = sql<{ tenant: string; name: string }>(
  "DELETE FROM secrets WHERE name = :name AND tenant = :tenant",
);
export const secretListing: Listing = {
  select: "SELECT name, tenant, updated_at FROM secrets",
  key: "name",
  order: "ASC",
};

/** Of two that make the same generation at once, one wins. */
export const insertKey = sql<KeyRow>(
  "INSERT INTO vault_keys (salt, proof, generation) VALUES (:salt, :proof, :generation) ON CONFLICT DO NOTHING",
);
export const newestKey = sql<object, KeyRow>("SELECT * FROM vault_keys ORDER BY generation DESC LIMIT 1");
