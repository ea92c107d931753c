import { asText, excerpt, type Json, type JsonObject, type Page } from "@waybill/protocol";
import { flagOf } from "@waybill/runtime";
import { table } from "../output.ts";
import type { AddCommand, Shown } from "./connection.ts";

export interface Listing<Item> {
  path: string;
  /** Query parameter to its description. Each becomes a flag. */
  filters: Record<string, string>;
  /** Filters that apply unless the flag is given; `all` lifts one. */
  defaults?: Record<string, string>;
  columns: Record<string, (item: Item) => Json | undefined>;
}

export function addList<Item>(
  add: AddCommand,
  noun: string,
  { path, filters, defaults, columns }: Listing<Item>,
): void {
  const options = { ...filters, limit: "how many to show (100)", cursor: "where the last page ended" };
  const command = add("list", `list ${noun}`, async (remote, flags) => {
    const values = Object.keys(options).map((name) => [
      name,
      flags[name] === "all" && defaults?.[name] ? undefined : (flags[name] ?? defaults?.[name]),
    ]);
    const page = await remote.call<Page<Item>>("GET", path, { query: Object.fromEntries(values) });
    const rows = page.items.map((item) => Object.values(columns).map((column) => cell(column(item))));
    const more = page.nextCursor ? `\n\nThere are more: --cursor ${page.nextCursor}` : "";
    return [
      page,
      rows.length === 0 ? `There are no such ${noun}.` : table([Object.keys(columns), ...rows]) + more,
    ];
  });
  for (const [name, description] of Object.entries(options)) {
    command.option(`${flagOf(name)} <value>`, description);
  }
}

export function cell(value: Json | undefined): string {
  return value === null || value === undefined ? "" : excerpt(asText(value).replaceAll("\n", " "), 80);
}

/** Names and values in two columns, less those that have no value. */
export function fields(values: Record<string, Json | undefined>): string {
  return table(
    Object.entries(values).flatMap(([name, value]) =>
      value === null || value === undefined ? [] : [[name, asText(value)]],
    ),
  );
}

export function plainly(record: JsonObject): Shown {
  return [record, fields(record)];
}
