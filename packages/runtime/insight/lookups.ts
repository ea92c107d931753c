import { toTextColumn } from "../database/columns.ts";
import { type Query, sql } from "../database/sql.ts";

/** With no tenant, the rows of every tenant. */
export type IndexWalk<Row> = (value: string, tenant: string | null, limit: number) => Query<Row>;

/**
 * The first rows that have a value, through an index on exactly `(column, tenant, order)`. Written as a
 * range of pairs, it can be served by no other index, and needs no sort however many rows have the value.
 */
export function indexWalk<Row>(select: string, column: string, order: string): IndexWalk<Row> {
  const walk = sql<{ value: string; first: string; last: string; limit: number }, Row>(`
    ${select} WHERE (${column}, tenant) >= (:value, :first) AND (${column}, tenant) <= (:value, :last)
    ORDER BY ${column}, tenant, ${order} LIMIT :limit`);
  return (value, tenant, limit) =>
    walk({ value: toTextColumn(value), first: tenant ?? "", last: tenant ?? "~", limit });
}
