import type { ComponentChild, TargetedMouseEvent, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Topic } from "../../contract.ts";
import { count } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { go, hrefWith, param } from "../lib/router.ts";
import { Card, Empty, type EmptyProps, Loaded } from "./layout.tsx";

const PAGE_SIZE = 50;
const ROWS_AT_ONCE = 200;

export interface Column<Row> {
  name: string;
  cell(row: Row): ComponentChild;
  /** `wide` takes the spare room and cuts its text short; `minor` is left out on a phone. */
  is?: "wide" | "minor" | "wide minor";
}

interface TableProps<Row> {
  rows: Row[];
  columns: Column<Row>[];
  keyOf(row: Row): string | number;
  selected?: string;
}

/** A click anywhere in a row is one on its first link or `.opens` button, which is what the keyboard reaches. */
export function Table<Row>({ rows, columns, keyOf, selected }: TableProps<Row>): VNode {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  return (
    <div class="scrolls">
      <table>
        <thead>
          <tr>
            {columns.map(({ name, is }) => (
              <th key={name} class={is} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map((row) => (
            <tr key={keyOf(row)} aria-current={keyOf(row) === selected || undefined} onClick={openRow}>
              {columns.map(({ name, cell, is }) => (
                <td key={name} class={is}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <button type="button" class="quiet more" onClick={() => setShown(shown + 5 * ROWS_AT_ONCE)}>
          Show more of the {count(rows.length)}
        </button>
      )}
    </div>
  );
}

function openRow({ target, currentTarget }: TargetedMouseEvent<HTMLElement>): void {
  const isOwn = target instanceof Element && target.closest("a, button, dialog, details");
  if (!isOwn && getSelection()?.isCollapsed) currentTarget.querySelector<HTMLElement>("a, .opens")?.click();
}

interface ListProps<Row> extends Pick<TableProps<Row>, "columns" | "keyOf"> {
  title?: string;
  aside?: ComponentChild;
  load(page: { limit: number; cursor?: string }): Promise<{ items: Row[]; nextCursor: string | null }>;
  topics: Topic[];
  /** The parameters of the address that `load` reads. */
  filters?: string[];
  empty: EmptyProps;
}

/** A live page of a list. The filters and the cursor are in the address. */
export function List<Row>({
  title,
  aside,
  load,
  topics,
  filters = [],
  empty,
  ...table
}: ListProps<Row>): VNode {
  const cursor = param("cursor");
  const key = JSON.stringify([cursor, ...filters.map(param)]);
  const query = useQuery(() => load({ limit: PAGE_SIZE, cursor }), topics, { key, restMs: 700 });
  const narrowing = ["cursor", ...filters].filter(param);
  const nothing = (
    <Empty icon="search" title="Nothing matches">
      <a href={hrefWith(Object.fromEntries(narrowing.map((name) => [name, null])))}>Clear the filters</a>
    </Empty>
  );
  return (
    <Card title={title} aside={aside} flush>
      <Loaded query={query}>
        {({ items, nextCursor }) => (
          <>
            {items.length > 0 ? (
              <Table rows={items} {...table} />
            ) : narrowing[0] ? (
              nothing
            ) : (
              <Empty {...empty} />
            )}
            {(cursor || nextCursor) && (
              <nav class="pager" aria-label="Pages">
                {cursor && (
                  <a class="button" href={hrefWith({ cursor: null })}>
                    First page
                  </a>
                )}
                {nextCursor && (
                  <a class="button" href={hrefWith({ cursor: nextCursor })}>
                    Next page
                  </a>
                )}
              </nav>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

/** Applies on Enter, or on leaving the box. */
export function Filter({ name, label }: { name: string; label: string }): VNode {
  const box = useRef<HTMLInputElement>(null);
  const applied = param(name) ?? "";
  // Set by hand: a controlled box would lose what is being typed at each update, and a new one the focus.
  useLayoutEffect(() => {
    if (box.current) box.current.value = applied;
  }, [applied]);
  return (
    <input
      ref={box}
      class="filter"
      type="search"
      aria-label={label}
      placeholder={label}
      onChange={({ currentTarget }) => go(hrefWith({ [name]: currentTarget.value.trim(), cursor: null }))}
    />
  );
}
