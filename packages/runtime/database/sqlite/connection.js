// Plain JavaScript, because the writer thread loads it with no build step when the tests run the source.

/**
 * @typedef {import("better-sqlite3").Database} Connection
 * @typedef {string | number | null} Value
 * @typedef {{ columns: string[], rows: Value[][] }} Table
 *
 * A statement's number, followed by its parameters.
 * @typedef {[number, ...Value[]]} Call
 *
 * The first call of a guarded job must change a row for the rest to run. A `rows` job has one call.
 * @typedef {[kind: "guarded" | "plain" | "rows", ...Call[]]} Job
 *
 * `statements` are those that the other side has not seen; they are numbered in order of arrival.
 * @typedef {{ statements: string[], jobs: Job[] }} Group
 */

/**
 * @param {import("better-sqlite3").Statement<Value[], Value[]>} statement
 * @param {Value[]} values
 * @returns {Table}
 */
function tableOf(statement, values) {
  if (!statement.reader) {
    statement.run(...values);
    return { columns: [], rows: [] };
  }
  const rows = statement.raw().all(...values);
  return { columns: rows.length === 0 ? [] : statement.columns().map(({ name }) => name), rows };
}

/**
 * Returns a function that runs a group in one transaction and gives each job's result.
 * @param {Connection} connection
 * @returns {(group: Group) => (boolean | Table)[]}
 */
export function groupRunner(connection) {
  /** @type {string[]} */
  const texts = [];
  /** @type {import("better-sqlite3").Statement<Value[], Value[]>[]} */
  const prepared = [];

  /** @type {(job: Job) => boolean | Table} */
  const run = ([kind, ...calls]) => {
    for (const [index, [number, ...values]] of calls.entries()) {
      prepared[number] ??= connection.prepare(texts[number] ?? "");
      const statement = prepared[number];
      if (kind === "rows") return tableOf(statement, values);
      if (statement.run(...values).changes === 0 && kind === "guarded" && index === 0) return false;
    }
    return true;
  };
  const transaction = connection.transaction((/** @type {Job[]} */ jobs) => jobs.map(run));

  return ({ statements, jobs }) => {
    texts.push(...statements);
    return transaction.immediate(jobs);
  };
}
