import { type Static, Type } from "@sinclair/typebox";
import {
  excerpt,
  expectShape,
  FailureError,
  failure,
  field,
  formatTime,
  type Json,
  type Page,
  Problem,
  SECRET_NAME_PATTERN,
} from "@waybill/protocol";
import {
  type Caller,
  type Clock,
  type Database,
  mapPage,
  readPage,
  requireScope,
  type Settings,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import {
  deleteSecret,
  insertKey,
  type KeyRow,
  newestKey,
  putSecret,
  resealSecret,
  type SecretRow,
  secretListing,
  secretNamed,
  secretsNotUnder,
} from "../store/secrets.ts";
import { deriveKey, newSalt, seal, unseal } from "./cipher.ts";

const PROOF = "waybill";
const NO_PASSPHRASE = "The vault has no passphrase. Set WAYBILL_VAULT_PASSPHRASE.";

const Name = Type.String({ pattern: SECRET_NAME_PATTERN, hint: "Use letters, digits and underscores." });

export const SecretValue = Type.Object(
  // A shorter one could not be redacted without defacing ordinary text.
  { value: Type.String({ minLength: 4, maxLength: 65_536 }) },
  { additionalProperties: false },
);
export const SecretView = Type.Object(
  { name: Type.String(), tenant: Type.String(), updatedAt: field.time() },
  { title: "Secret" },
);
export type SecretView = Static<typeof SecretView>;
export const SecretsQuery = Type.Object(field.pageFields, { additionalProperties: false });

/** Each tenant's secrets, encrypted. No operation gives a value back: only a run reads one. */
export class Vault {
  readonly #db: Database;
  readonly #clock: Clock;
  /** The present one first. */
  readonly #passphrases: string[];
  readonly #keys = new Map<string, Promise<Buffer>>();

  constructor(db: Database, clock: Clock, { vaultPassphrase, vaultPreviousPassphrase }: Settings) {
    this.#db = db;
    this.#clock = clock;
    this.#passphrases = vaultPassphrase ? [vaultPassphrase, vaultPreviousPassphrase ?? []].flat() : [];
  }

  async set(caller: Caller, name: string, body: Json): Promise<SecretView> {
    requireScope(caller, "secrets:write");
    expectShape(Name, name, "INVALID_REQUEST", "The name");
    const { value } = expectShape(SecretValue, body, "INVALID_REQUEST");
    const { salt, key } = await this.#currentKey();
    const row = { name, tenant: tenantOf(caller), salt, updatedAt: this.#clock.now() };
    await this.#db.commit({ queries: [putSecret({ ...row, sealed: seal(key, placeOf(row), value) })] });
    return viewOf(row);
  }

  async list(caller: Caller, query: Json): Promise<Page<SecretView>> {
    requireScope(caller, "secrets:read");
    const page = expectShape(SecretsQuery, query, "INVALID_REQUEST");
    return mapPage(
      await readPage<SecretRow>(this.#db, secretListing, { tenant: tenantOf(caller) }, page),
      viewOf,
    );
  }

  async delete(caller: Caller, name: string): Promise<{ name: string; deleted: true }> {
    requireScope(caller, "secrets:write");
    if (
      await this.#db.commit({ guard: deleteSecret({ tenant: tenantOf(caller), name: toTextColumn(name) }) })
    )
      return { name, deleted: true };
    throw new Problem(
      "NOT_FOUND",
      `There is no secret "${excerpt(name)}" in the tenant "${tenantOf(caller)}".`,
    );
  }

  /** Seals every tenant's secrets with a new key from the present passphrase. If it is cut off, run it again. */
  async rotate(): Promise<{ rotated: number }> {
    await this.#currentKey();
    const [last] = await this.#db.read(newestKey({}));
    await this.#addKey((last?.generation ?? 0) + 1);
    for (let rotated = 0; ; ) {
      const { salt, key } = await this.#currentKey();
      const rows = await this.#db.read(secretsNotUnder({ salt }));
      if (rows.length === 0) return { rotated };
      for (const row of rows) {
        const value = await this.#open(row.salt, placeOf(row), row.sealed);
        if (!value)
          throw new Problem(
            "VAULT_LOCKED",
            `No passphrase that is set opens ${placeOf(row)}. Set or delete it, then rotate again.`,
          );
        const guard = resealSecret({
          ...row,
          salt,
          sealed: seal(key, placeOf(row), value.text),
          seen: row.sealed,
        });
        rotated += Number(await this.#db.commit({ guard }));
      }
    }
  }

  /** For a run. Throws a `FailureError`, or a `Problem` if the store is away. */
  async read(tenant: string, name: string): Promise<string> {
    const [row] = await this.#db.read(secretNamed({ tenant, name: toTextColumn(name) }));
    const refuse = (message: string): FailureError =>
      new FailureError(failure("SECRET_UNAVAILABLE", message));
    if (this.#passphrases.length === 0) throw refuse(`The secret ${name} cannot be read. ${NO_PASSPHRASE}`);
    if (!row)
      throw refuse(`The tenant "${tenant}" has no secret ${name}. Add it with: waybill secret set ${name}`);
    const value = await this.#open(row.salt, placeOf(row), row.sealed);
    if (!value)
      throw refuse(`The secret ${name} cannot be decrypted with this executor's WAYBILL_VAULT_PASSPHRASE`);
    return value.text;
  }

  /** The newest key. A wrong passphrase is refused, or it would seal secrets that no server can open. */
  async #currentKey(): Promise<{ salt: string; key: Buffer }> {
    if (this.#passphrases.length === 0) throw new Problem("VAULT_LOCKED", NO_PASSPHRASE);
    const [newest] = await this.#db.read(newestKey({}));
    if (!newest) return this.#addKey(1).then(() => this.#currentKey());
    const opened = await this.#open(newest.salt, PROOF, newest.proof);
    if (opened) return { salt: newest.salt, key: opened.key };
    throw new Problem(
      "VAULT_LOCKED",
      "The passphrase is not the vault's. To change it, also set the old one as WAYBILL_VAULT_PREVIOUS_PASSPHRASE, and rotate.",
    );
  }

  async #addKey(generation: number): Promise<void> {
    const salt = newSalt();
    const row: KeyRow = { salt, generation, proof: seal(await this.#key(0, salt), PROOF, PROOF) };
    await this.#db.commit({ guard: insertKey(row) });
  }

  async #open(
    salt: string,
    place: string,
    sealed: string,
  ): Promise<{ text: string; key: Buffer } | undefined> {
    for (const index of this.#passphrases.keys()) {
      const key = await this.#key(index, salt);
      const text = unseal(key, place, sealed);
      if (text !== undefined) return { text, key };
    }
    return undefined;
  }

  #key(index: number, salt: string): Promise<Buffer> {
    const key = this.#keys.get(`${index} ${salt}`) ?? deriveKey(this.#passphrases[index] ?? "", salt);
    this.#keys.set(`${index} ${salt}`, key);
    return key;
  }
}

function placeOf({ tenant, name }: Pick<SecretRow, "tenant" | "name">): string {
  return `${tenant}/${name}`;
}

function viewOf({ name, tenant, updatedAt }: Omit<SecretRow, "sealed">): SecretView {
  return { name, tenant, updatedAt: formatTime(updatedAt) };
}
