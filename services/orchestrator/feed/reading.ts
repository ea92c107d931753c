import { excerpt, Problem } from "@waybill/protocol";
import { type Database, fromTextColumn, matchesPattern } from "@waybill/runtime";
import { type Bounds, boundsOfTenant, entriesAfter, envelopesAfter, type FeedRow } from "../store/feed.ts";

/** The most entries that one read looks at, however few of them match. */
const SCAN = 1000;

export interface Selection {
  tenant: string;
  after: number;
  /** Patterns. With none, every event matches. */
  types: string[];
  limit: number;
  /** A slice stops short of this size, but holds at least one event. */
  maxCharacters: number;
}

export interface Entry {
  position: number;
  traceparent: string;
  envelope: string;
}

export interface Slice {
  entries: Entry[];
  /** The last position that was looked at. Read on from here. */
  through: number;
  more: boolean;
}

export async function boundsOf(db: Database, tenant: string): Promise<Bounds> {
  const [bounds] = await db.read(boundsOfTenant({ tenant }));
  return bounds ?? { head: 0, pruned: 0 };
}

/** The position that a cursor stands for. Refuses one from which the feed cannot go on without a gap. */
export function positionOf(cursor: string, { head, pruned }: Bounds): number {
  if (cursor === "oldest") return pruned;
  if (cursor === "now") return head;
  const position = /^\d{1,15}$/.test(cursor) ? Number(cursor) : Number.NaN;
  if (position < pruned) throw expired(position);
  if (position <= head) return position;
  throw new Problem(
    "INVALID_REQUEST",
    `"${excerpt(cursor)}" is not a cursor of this tenant's feed, which ends at ${head}. ` +
      'Send one that the feed gave you, "oldest" or "now".',
  );
}

function expired(position: number): Problem {
  return new Problem(
    "CURSOR_EXPIRED",
    `Some events after the cursor ${position} were older than the retention period and have been deleted. ` +
      'Go on from "oldest" for those that are left.',
  );
}

export async function readSlice(db: Database, selection: Selection): Promise<Slice> {
  const { tenant, after, types, limit, maxCharacters } = selection;
  const scan = types.length === 0 ? limit + 1 : SCAN;
  const rows = await db.read(entriesAfter({ tenant, after, limit: scan }));
  // An empty answer may also mean that all of it has been pruned.
  const first = rows[0]?.position ?? (await boundsOf(db, tenant)).pruned + 1;
  if (first > after + 1) throw expired(after);

  const chosen: FeedRow[] = [];
  let characters = 0;
  let mask = "";
  for (const row of rows) {
    const type = fromTextColumn(row.type);
    const wanted = types.length === 0 || types.some((pattern) => matchesPattern(pattern, type));
    if (wanted) {
      characters += row.characters;
      if (chosen.length === limit || (chosen.length > 0 && characters > maxCharacters)) break;
      chosen.push(row);
    }
    mask += wanted ? "1" : "0";
  }

  const through = after + mask.length;
  const found =
    chosen.length === 0 ? [] : await db.read(envelopesAfter({ tenant, after, last: through, mask }));
  const envelopes = new Map(found.map(({ position, envelope }) => [position, envelope]));
  const entries = chosen.map(({ position, traceparent }) => {
    const envelope = envelopes.get(position);
    if (!envelope) throw expired(after);
    return { position, traceparent, envelope };
  });
  return { entries, through, more: mask.length < rows.length || rows.length === scan };
}

/** The position before the first event that was stored at `time` or later. */
export async function positionAt(
  db: Database,
  tenant: string,
  time: number,
  bounds: Bounds,
): Promise<number> {
  let { pruned: low, head: high } = bounds;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const [next] = await db.read(entriesAfter({ tenant, after: middle, limit: 1 }));
    if (next && next.storedAt >= time) high = middle;
    else low = middle + 1;
  }
  return low;
}
