import {
  ExactNumber,
  excerpt,
  isJsonObject,
  type Json,
  mapValues,
  pointer,
  stringifyJson,
} from "@waybill/protocol";

/** Room for the list of cuts, and the note that goes with it. */
const RESERVE = 1500;
const MAX_CUTS_LISTED = 8;

interface Limits {
  characters: number;
  items: number;
  /** Never fewer than any of Waybill's own objects has, so that a result still fits its schema. */
  keys: number;
  depth: number;
}

/** Tried in turn. Each loses more than the one before. */
const LADDER: Limits[] = [
  { characters: 16_000, items: 500, keys: 500, depth: 64 },
  { characters: 4000, items: 100, keys: 200, depth: 32 },
  { characters: 1500, items: 50, keys: 100, depth: 16 },
  { characters: 600, items: 20, keys: 60, depth: 8 },
  { characters: 300, items: 10, keys: 60, depth: 5 },
  { characters: 200, items: 5, keys: 40, depth: 4 },
  { characters: 100, items: 3, keys: 30, depth: 3 },
  { characters: 60, items: 1, keys: 30, depth: 2 },
  { characters: 60, items: 1, keys: 30, depth: 1 },
];

export interface Fitted {
  value: Json;
  /** A JSON Pointer to each part that was shortened, and what it had. */
  cuts: string[];
}

export function fits(value: unknown, budget: number): boolean {
  return stringifyJson(value).length <= budget;
}

/** Shortens the longest texts, lists and maps until the JSON fits. Every part keeps its type. */
export function fit(value: Json, budget: number): Fitted {
  let fitted: Fitted = { value, cuts: [] };
  if (fits(value, budget)) return fitted;
  for (const limits of LADDER) {
    const cuts: string[] = [];
    fitted = { value: shorten(value, "", limits, cuts), cuts };
    if (fits(fitted.value, budget - RESERVE)) break;
  }
  const rest = fitted.cuts.length - MAX_CUTS_LISTED;
  if (rest > 0) fitted.cuts.splice(MAX_CUTS_LISTED, rest, `and ${rest} more`);
  return fitted;
}

function shorten(value: Json, path: string, limits: Limits, cuts: string[]): Json {
  const { characters, items, keys, depth } = limits;
  const cut = (size: number, most: number, unit: string): void => {
    if (size > most) cuts.push(`${excerpt(path, 100)} had ${size} ${unit}`);
  };
  const inner = (item: Json, key: string | number): Json =>
    shorten(item, path + pointer(key), { ...limits, depth: depth - 1 }, cuts);

  if (typeof value === "string" || value instanceof ExactNumber) {
    const text = value.toString();
    cut(text.length, characters, "characters");
    return text.length > characters ? excerpt(text, characters) : value;
  }
  if (Array.isArray(value)) {
    const most = depth > 0 ? items : 0;
    cut(value.length, most, "items");
    return value.slice(0, most).map(inner);
  }
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value);
  const kept = members
    .slice(0, depth > 0 ? keys : 0)
    .filter(([key]) => key.length <= Math.max(characters, 200));
  cut(members.length, kept.length, "keys");
  return Object.fromEntries(kept.map(([key, item]) => [key, inner(item, key)]));
}

/** Clients read JSON-RPC's numbers as doubles, so one with more digits is safe only as text. */
export function withDigitsAsText(value: Json): Json {
  if (value instanceof ExactNumber) return value.digits;
  if (Array.isArray(value)) return value.map(withDigitsAsText);
  return isJsonObject(value) ? mapValues(value, withDigitsAsText) : value;
}
