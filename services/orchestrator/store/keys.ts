import { randomBytes } from "node:crypto";
import { type Database, sql } from "@waybill/runtime";

const insertKey = sql<{ purpose: string; secret: string }>(
  "INSERT INTO signing_keys (purpose, secret) VALUES (:purpose, :secret) ON CONFLICT DO NOTHING",
);

const keyFor = sql<{ purpose: string }, { secret: string }>(
  "SELECT secret FROM signing_keys WHERE purpose = :purpose",
);

/** A random key that every replica shares. The first to ask makes it. */
export async function signingKey(db: Database, purpose: string): Promise<string> {
  const [known] = await db.read(keyFor({ purpose }));
  if (known) return known.secret;
  await db.commit({ queries: [insertKey({ purpose, secret: randomBytes(32).toString("base64url") })] });
  return signingKey(db, purpose);
}
