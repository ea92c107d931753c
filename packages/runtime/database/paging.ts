import type { Page } from "@waybill/protocol";
import { toTextColumn } from "./columns.ts";
import type { Database } from "./database.ts";
import { camelCase, type Statement, unindexed } from "./sql.ts";

export const DEFAULT_PAGE_LIMIT = 100;

export interface PageRequest {
  limit?: number;
  cursor?: string;
}

export interface Listing {
  /** Everything before WHERE. */
  select: string;
  /** The unique text column that orders the list and serves as its cursor. */
  key: string;
  order: "ASC" | "DESC";
  /** Columns that pick out few rows. Given one, only its index is used, whatever the planner believes. */
  selective?: string[];
}

/** Column and the value it must equal. One with no value does not filter. */
export type Filters = Record<string, string | null | undefined>;

// Keyed by SQL text, which holds no user input; there is one for each combination of filters.
const statements = new Map<string, Statement>();

/** One page by keyset, so that a deep page costs what the first does. */
export async function readPage<Row>(
  db: Database,
  { select, key, order, selective = [] }: Listing,
  filters: Filters,
  { limit = DEFAULT_PAGE_LIMIT, cursor }: PageRequest,
): Promise<Page<Row>> {
  const narrowed = selective.some((column) => typeof filters[column] === "string");
  const term = (column: string): string =>
    narrowed && !selective.includes(column) ? unindexed(column) : column;
  const conditions = Object.entries(filters).map(([column, value]) => ({ test: `${term(column)} =`, value }));
  conditions.push({ test: `${term(key)} ${order === "ASC" ? ">" : "<"}`, value: cursor });
  const given = conditions.filter(({ value }) => typeof value === "string");

  const where = given.map(({ test }, index) => `${test} :p${index}`).join(" AND ");
  const text = `${select} ${where && `WHERE ${where}`} ORDER BY ${term(key)} ${order} LIMIT :limit`;
  const statement = statements.get(text) ?? { text };
  statements.set(text, statement);
  const params = Object.fromEntries(given.map(({ value }, index) => [`p${index}`, toTextColumn(value)]));

  const rows = await db.read<Record<string, unknown>>({ statement, params: { ...params, limit: limit + 1 } });
  const field = camelCase(key.replace(/^\w+\./, ""));
  return toPage(rows, limit, (row) => String(row[field])) as Page<Row>;
}

/** A page from up to `limit + 1` items; the extra one shows that there are more. */
export function toPage<Item>(
  items: Item[],
  limit: number | undefined,
  cursorOf: (item: Item) => string,
): Page<Item> {
  const shown = items.slice(0, limit ?? DEFAULT_PAGE_LIMIT);
  const last = shown.at(-1);
  return { items: shown, nextCursor: last && items.length > shown.length ? cursorOf(last) : null };
}

export function mapPage<From, To>(
  { items, nextCursor }: Page<From>,
  transform: (item: From) => To,
): Page<To> {
  return { items: items.map((item) => transform(item)), nextCursor };
}
