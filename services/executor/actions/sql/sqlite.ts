import { asText, ExactNumber, type Json, mapValues, parseJson } from "@waybill/protocol";
import { ChildPool } from "../children/pool.ts";
import type { Answer, Job, Value } from "./sqlite-child.js";
import { databaseFailure, type Rows, refused, type Statement, tooManyBytes, verbOf } from "./statement.ts";

/** ATTACH, VACUUM INTO and some PRAGMAs reach other files, and a PRAGMA acts as soon as it is parsed. */
const VERBS = "SELECT WITH VALUES INSERT REPLACE UPDATE DELETE CREATE ALTER DROP ANALYZE REINDEX".split(" ");
const TRANSIENT = /^SQLITE_(BUSY|LOCKED|IOERR|FULL|NOMEM|PROTOCOL)/;

/** Runs statements on SQLite files, in other processes: the driver has no way to interrupt one. */
export class SqliteFiles {
  readonly #children = new ChildPool<Job, Answer>("the query", new URL("./sqlite-child.js", import.meta.url));

  async run(path: string, { query, params, readOnly, maxBytes, signal }: Statement): Promise<Rows> {
    if (!VERBS.includes(verbOf(query)))
      throw refused(`On SQLite a query must begin with one of ${VERBS.join(", ")}`);
    const values = Array.isArray(params) ? params.map(toValue) : mapValues(params, toValue);
    const answer = await this.#children.run({ path, readOnly, query, params: values, maxBytes }, signal);
    if ("json" in answer) return parseJson(answer.json) as Rows;
    if ("tooLarge" in answer) throw tooManyBytes(maxBytes);
    const message = answer.code === "SQLITE_CANTOPEN" ? `${answer.message}: ${path}` : answer.message;
    throw databaseFailure(message, answer.code, TRANSIENT.test(answer.code));
  }

  close(): Promise<void> {
    return this.#children.close();
  }
}

/** The driver binds every number as a float, which a text column would store as "1.0". */
function toValue(param: Json): Value {
  if (param === null) return null;
  if (typeof param === "boolean") return BigInt(param);
  if (typeof param !== "number" && !(param instanceof ExactNumber)) return asText(param);
  const digits = String(param);
  if (/^-?\d{1,19}$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits))
    return BigInt(digits);
  return typeof param === "number" ? param : digits;
}
