export type SqlValue = string | number | null;

/**
 * SQL that every database runs. Parameters are `:name`, and `:dbNow` is the database's own clock in
 * milliseconds. Result columns arrive in camelCase.
 */
export interface Statement {
  readonly text: string;
}

/** A statement with its parameters: plain data, which is what lets a database batch it. */
export interface Query<Row = unknown> {
  readonly statement: Statement;
  readonly params: Readonly<Record<string, SqlValue | undefined>>;
  /** Called once the write that holds this query is durable. */
  readonly onCommit?: () => void;
  /** Carries the type of the result; never set. */
  readonly row?: Row;
}

export function sql<Params extends object, Row = unknown>(text: string): (params: Params) => Query<Row> {
  const statement: Statement = { text };
  return (params) => ({ statement, params: params as Query["params"] });
}

/** Puts a placeholder where each `:name` stands. */
export function replaceParameters(text: string, placeholder: (name: string) => string): string {
  return text.replace(/(?<![:\w]):([a-zA-Z]\w*)/g, (_match, name: string) => placeholder(name));
}

export function camelCase(column: string): string {
  return column.replace(/_([a-z])/g, (_match, letter: string) => letter.toUpperCase());
}

export function toRows<Row>(columns: string[], rows: SqlValue[][]): Row[] {
  return rows.map((values) => {
    const row: Record<string, SqlValue | undefined> = {};
    for (const [index, column] of columns.entries()) row[column] = values[index];
    return row as Row;
  });
}

/**
 * A text column in a form that no index serves. With no statistics yet, a planner takes a tenant for as
 * rare as an id, and would walk all of the tenant's rows to find one.
 */
export function unindexed(column: string): string {
  return `${column} || ''`;
}
