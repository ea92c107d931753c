// Plain JavaScript, because the writer thread loads it with no build step when the tests run the source.

/**
 * @typedef {import("better-sqlite3").Database} Connection
 * @typedef {string | number | null} Value
 * @typedef {{ columns: string[], rows: Value[][] }} Table
 *
 * The first call of a guarded job must change a row for the rest to run. A `rows` job has one call.
 * @typedef {"guarded" | "plain" | "rows"} Kind
 *
 * `statements` are those that the other side has not seen; they are numbered in order of arrival.
 * `tape` has each job as its kind and how many calls it has, then each call as its statement's number and its
 * parameters. One flat list crosses to a thread in half the time that nested ones take.
 * @typedef {{ text: string, arity: number }} NewStatement
 * @typedef {{ statements: NewStatement[], tape: Value[] }} Group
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
  /** @type {(NewStatement & { handle?: import("better-sqlite3").Statement<Value[], Value[]> })[]} */
  const known = [];

  const transaction = connection.transaction((/** @type {Value[]} */ tape) => {
    /** @type {(boolean | Table)[]} */
    const results = [];
    for (let at = 0; at < tape.length; ) {
      const kind = /** @type {Kind} */ (tape[at++]);
      const calls = Number(tape[at++]);
      /** @type {boolean | Table} */
      let result = true;
      for (let call = 0; call < calls; call++) {
        const statement = /** @type {(typeof known)[number]} */ (known[Number(tape[at++])]);
        const values = tape.slice(at, at + statement.arity);
        at += statement.arity;
        if (!result) continue;
        statement.handle ??= connection.prepare(statement.text);
        if (kind === "rows") result = tableOf(statement.handle, values);
        else result = statement.handle.run(...values).changes > 0 || kind === "plain" || call > 0;
      }
      results.push(result);
    }
    return results;
  });

  return ({ statements, tape }) => {
    known.push(...statements);
    return transaction.immediate(tape);
  };
}
