// The process that runs the statements of `sql.query` on SQLite.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";
import { serveJobs } from "../children/serve.js";

/**
 * @typedef {null | number | bigint | string} Value
 * @typedef {object} Job
 * @property {string} path
 * @property {boolean} readOnly
 * @property {string} query
 * @property {Value[] | Record<string, Value>} params
 * @property {number} maxBytes
 * @typedef {{ json: string } | { tooLarge: true } | { code: string, message: string }} Answer
 */

const BUSY_TIMEOUT_MS = 5000;

/**
 * Each job has a connection of its own, so nothing outlives it, and closing undoes what was not committed.
 * @param {Job} job
 * @returns {Answer}
 */
function perform({ path, readOnly, query, params, maxBytes }) {
  /** @type {Sqlite.Database | undefined} */
  let db;
  try {
    db = open(path, readOnly);
    const statement = bind(db.prepare(query).safeIntegers(), params);
    db.exec(statement.readonly ? "BEGIN" : "BEGIN IMMEDIATE");
    const json = statement.reader
      ? readRows(statement, maxBytes)
      : `{"rows":[],"rowCount":${statement.run().changes}}`;
    if (json === undefined) return { tooLarge: true };
    db.exec("COMMIT");
    return { json };
  } catch (error) {
    const code = error instanceof Sqlite.SqliteError ? error.code : db ? "SQLITE_MISUSE" : "SQLITE_CANTOPEN";
    return { code, message: error instanceof Error ? error.message : String(error) };
  } finally {
    db?.close();
  }
}

/**
 * @param {string} path
 * @param {boolean} readonly
 * @returns {Sqlite.Database}
 */
function open(path, readonly) {
  if (!readonly) mkdirSync(dirname(path), { recursive: true });
  const db = new Sqlite(path, { readonly, timeout: BUSY_TIMEOUT_MS });
  try {
    db.pragma("synchronous = FULL");
    return db;
  } catch (error) {
    db.close();
    if (!(readonly && error instanceof Sqlite.SqliteError && error.code === "SQLITE_READONLY_ROLLBACK"))
      throw error;
    // A cancelled write leaves a journal, which only a connection that may write can roll back.
    open(path, false).close();
    return new Sqlite(path, { readonly, timeout: BUSY_TIMEOUT_MS });
  }
}

/**
 * @param {Sqlite.Statement} statement
 * @param {Job["params"]} params
 * @returns {Sqlite.Statement}
 */
function bind(statement, params) {
  try {
    return statement.bind(params);
  } catch (error) {
    if (!Array.isArray(params) || !/[$?]\d/.test(statement.source)) throw error;
    // The driver takes $1 and ?1 for names.
    return statement.bind(Object.fromEntries(params.map((value, index) => [index + 1, value])));
  }
}

/**
 * @param {Sqlite.Statement} statement
 * @param {number} maxBytes
 * @returns {string | undefined} Nothing if the result would be larger than `maxBytes`.
 */
function readRows(statement, maxBytes) {
  const keys = statement.columns().map(({ name }) => JSON.stringify(name));
  const rows = [];
  let bytes = 0;
  for (const values of /** @type {Iterable<(Value | Buffer)[]>} */ (statement.raw().iterate())) {
    const isHuge = values.some((v) => (typeof v === "string" || Buffer.isBuffer(v)) && v.length > maxBytes);
    if (isHuge) return undefined;
    const row = `{${values.map((value, index) => `${keys[index]}:${toJson(value)}`).join(",")}}`;
    bytes += Buffer.byteLength(row) + 1;
    if (bytes > maxBytes) return undefined;
    rows.push(row);
  }
  const json = `{"rows":[${rows.join(",")}],"rowCount":${rows.length}}`;
  return Buffer.byteLength(json) > maxBytes ? undefined : json;
}

/**
 * @param {Value | Buffer} value
 * @returns {string}
 */
function toJson(value) {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  return JSON.stringify(Buffer.isBuffer(value) ? value.toString("base64") : value);
}

serveJobs(perform);
