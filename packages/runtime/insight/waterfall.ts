import { TIMELINE_KINDS, type TimelineItem } from "@waybill/protocol";
import { itemId } from "./sheet.ts";

/**
 * Joins the items of several services into one tree, depth first. Of two with the same id the first
 * stands. An item whose parent is unknown or hidden moves up to the nearest ancestor that is shown.
 */
export function waterfall(items: TimelineItem[], isShown: (item: TimelineItem) => boolean): TimelineItem[] {
  const known = new Map<string, TimelineItem>();
  for (const item of items) {
    const first = known.get(item.id);
    known.set(item.id, first ? { ...first, parentId: first.parentId ?? item.parentId } : item);
  }

  const parentOf = ({ id, parentId, commandId, executionId }: TimelineItem): TimelineItem | undefined =>
    [parentId, commandId && itemId("command", commandId), executionId && itemId("execution", executionId)]
      .map((candidate) => (candidate && candidate !== id ? known.get(candidate) : undefined))
      .find((candidate) => candidate !== undefined);

  const inOrder = [...known.values()].sort(
    (a, b) =>
      Date.parse(a.startedAt) - Date.parse(b.startedAt) ||
      TIMELINE_KINDS.indexOf(a.kind) - TIMELINE_KINDS.indexOf(b.kind),
  );
  const children = new Map<TimelineItem | undefined, TimelineItem[]>();
  for (const item of inOrder) {
    const parent = parentOf(item);
    const siblings = children.get(parent) ?? [];
    siblings.push(item);
    children.set(parent, siblings);
  }

  const rows: TimelineItem[] = [];
  const placed = new Set<TimelineItem>();
  // The second list catches items that name each other as parents, which another executor could send.
  for (const root of [...(children.get(undefined) ?? []), ...inOrder]) {
    const stack: [item: TimelineItem, above?: TimelineItem][] = [[root]];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const [item, above] = next;
      if (placed.has(item)) continue;
      placed.add(item);
      const row = isShown(item)
        ? { ...item, parentId: above?.id ?? null, depth: above ? above.depth + 1 : 0 }
        : undefined;
      if (row) rows.push(row);
      for (const child of (children.get(item) ?? []).toReversed()) stack.push([child, row ?? above]);
    }
  }
  return rows;
}
