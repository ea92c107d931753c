import { replaceParameters } from "../sql.ts";

const DB_NOW = "(extract(epoch FROM statement_timestamp()) * 1000)::bigint";

export interface Translation {
  text: string;
  /** The names of $1, $2 and so on. */
  parameters: string[];
}

/** A statement for one set of parameters. */
export function single(sql: string): Translation {
  const parameters: string[] = [];
  const text = replaceParameters(sql, (name) => {
    if (name === "dbNow") return DB_NOW;
    if (!parameters.includes(name)) parameters.push(name);
    return `$${parameters.indexOf(name) + 1}`;
  });
  // The planner may run an IN subquery more than once, and lock more rows than its LIMIT. An array is built once.
  return {
    text: text.replace(/IN \((SELECT [\s\S]*FOR UPDATE SKIP LOCKED)\)/, "= ANY (ARRAY($1))"),
    parameters,
  };
}

/**
 * The same INSERT, UPDATE or DELETE for many sets of parameters, each passed as an array of its type.
 * As a guard it returns a `key` for each set that changed a row: for an INSERT the first column, else
 * the set's place from 1.
 */
export function batched(sql: string, types: string[], role: "guard" | "follower"): string {
  const text = single(sql)
    .text.trim()
    .replace(/\$(\d+)/g, "batch.p$1");
  const arrays = types.map((type, index) => `$${index + 1}::${type}[]`).join(", ");
  const columns = types.map((_, index) => `p${index + 1}`).join(", ");
  const batch = `unnest(${arrays}) WITH ORDINALITY AS batch (${columns}, place)`;
  const returning = (key: string): string => (role === "guard" ? ` RETURNING ${key} AS key` : "");

  const insert = /^(INSERT INTO \w+ \(\s*(\w+)[^)]*\))\s+VALUES \(([\s\S]*?)\)(\s+ON CONFLICT[\s\S]*)?$/.exec(
    text,
  );
  if (insert) {
    const [, into, firstColumn = "", values, onConflict = ""] = insert;
    return `${into} SELECT ${values} FROM ${batch}${onConflict}${returning(firstColumn)}`;
  }
  const verb = /^(UPDATE|DELETE)\b/.exec(text)?.[1];
  const where = text.search(/\bWHERE\b/);
  if (!verb || where === -1) throw new Error(`This statement cannot be batched: ${sql}`);
  const join = `${verb === "UPDATE" ? "FROM" : "USING"} ${batch}`;
  return `${text.slice(0, where)}${join} ${text.slice(where)}${returning("batch.place")}`;
}

/** Ids are compared byte by byte, as in SQLite, whatever the database's locale. */
export function definition(ddl: string): string {
  return ddl.replace(/\bTEXT\b/g, 'TEXT COLLATE "C"');
}
