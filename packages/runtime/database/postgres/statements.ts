import type { ClientBase, QueryConfig } from "pg";
import type { Query, SqlValue, Statement } from "../sql.ts";
import { batched, single, type Translation } from "./dialect.ts";

export type Role = "guard" | "follower";

export interface Translated extends Translation {
  /** Under which each connection prepares it. */
  name: string;
  inserts: boolean;
  /** The parameter that picks the row. */
  key: string;
  /** Known once the server has said what types the parameters have. */
  batches?: Record<Role, string>;
}

const translations = new WeakMap<Statement, Translated>();
let count = 0;

export function translate(statement: Statement): Translated {
  let translated = translations.get(statement);
  if (!translated) {
    const { text, parameters } = single(statement.text);
    const key = /\b(?:VALUES|WHERE)\b[^:]*:(\w+)/.exec(statement.text)?.[1] ?? "";
    translated = {
      text,
      parameters,
      name: `s${++count}`,
      inserts: text.trimStart().startsWith("INSERT"),
      key,
    };
    translations.set(statement, translated);
  }
  return translated;
}

export function singleQuery({ statement, params }: Query): QueryConfig<SqlValue[]> {
  const { name, text, parameters } = translate(statement);
  return { name, text, values: parameters.map((parameter) => params[parameter] ?? null) };
}

/** Has the server infer the parameters' types, so that no statement has to declare them. */
export async function learnTypes(client: ClientBase, statement: Statement): Promise<void> {
  const translated = translate(statement);
  await client.query(`PREPARE probe AS ${translated.text}`);
  const { rows } = await client.query<{ types: string[] }>(
    "SELECT parameter_types::text[] AS types FROM pg_prepared_statements WHERE name = 'probe'",
  );
  await client.query("DEALLOCATE probe");
  const types = rows[0]?.types ?? [];
  translated.batches = {
    guard: batched(statement.text, types, "guard"),
    follower: batched(statement.text, types, "follower"),
  };
}

/** For queries of one statement whose types have been learnt. */
export function batchQuery(statement: Statement, queries: Query[], role: Role): QueryConfig<SqlValue[][]> {
  const { name, parameters, batches } = translate(statement);
  const values = parameters.map((parameter) => queries.map(({ params }) => params[parameter] ?? null));
  return { name: `${name}_${role}`, text: batches?.[role] ?? "", values };
}
