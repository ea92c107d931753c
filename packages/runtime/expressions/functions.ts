import { STATUS_CODES } from "node:http";
import type { Environment } from "@marcbachmann/cel-js";
import { asText, excerpt, FailureError, failure, parseJson } from "@waybill/protocol";
import { spend } from "./meter.ts";
import { celMap, fromCel, toCel } from "./values.ts";

type Numeric = number | bigint;

const MAX_PARSED_DEPTH = 64;

/** What Waybill adds to CEL. Stored workflows call these, so one may be added but never changed. */
export function registerFunctions(environment: Environment): void {
  const onList = (signature: string, apply: (items: unknown[]) => unknown): unknown =>
    environment.registerFunction(`list.${signature}`, (items: unknown[]) => {
      spend(items.length);
      return apply(items);
    });
  onList("sum(): double", (items) => items.reduce((total: number, item) => total + numberOf(item), 0));
  onList("min(): dyn", (items) => extreme(items, -1));
  onList("max(): dyn", (items) => extreme(items, 1));
  onList("sort(): list<dyn>", (items) => items.toSorted(compare));
  onList("reverse(): list<dyn>", (items) => items.toReversed());
  onList("flatten(): list<dyn>", flatten);
  environment.registerFunction("map.without(list): map", without);
  environment.registerFunction("list.slice(dyn, dyn): list<dyn>", (items: unknown[], from, to) =>
    items.slice(numberOf(from), numberOf(to)),
  );

  environment.registerFunction("text(dyn): string", text);
  environment.registerFunction("textIfScalar(dyn): dyn", (value: unknown) =>
    typeof value === "object" && value !== null ? value : text(value),
  );
  environment.registerFunction("parsedIfJson(dyn): dyn", parsedIfJson);

  environment.registerFunction("fail(dyn): dyn", (message: unknown) => {
    throw new FailureError(failure("EXPRESSION_FAILED", excerpt(text(message), 2000)));
  });

  environment.registerFunction("urlEncode(dyn): string", (value: unknown) => encodeURIComponent(text(value)));
  environment.registerFunction("statusText(dyn): string", (code) => STATUS_CODES[numberOf(code)] ?? "");
  environment.registerFunction("canonicalHeaders(map): map", canonicalHeaders);
}

function text(value: unknown): string {
  return asText(fromCel(value, spend));
}

function parsedIfJson(value: unknown): unknown {
  if (typeof value !== "string") return value;
  spend(value.length >> 3);
  try {
    return toCel(parseJson(value, MAX_PARSED_DEPTH));
  } catch {
    return value;
  }
}

function isNumeric(value: unknown): value is Numeric {
  return typeof value === "number" || typeof value === "bigint";
}

function numberOf(value: unknown): number {
  if (!isNumeric(value)) throw new Error(`${text(value).slice(0, 40)} is not a number`);
  return Number(value);
}

function compare(a: unknown, b: unknown): number {
  spend(typeof a === "string" ? 1 + (a.length >> 6) : 1);
  if (Array.isArray(a) && Array.isArray(b)) return compare(a[0], b[0]);
  if ((isNumeric(a) && isNumeric(b)) || (typeof a === "string" && typeof b === "string"))
    return Number(a > b) - Number(a < b);
  throw new Error("only numbers, or only strings, can be put in order");
}

function extreme(items: unknown[], sign: 1 | -1): unknown {
  if (items.length === 0) return null;
  return items.reduce((best, item) => (compare(item, best) * sign > 0 ? item : best));
}

function flatten(items: unknown[]): unknown[] {
  for (const item of items) spend(Array.isArray(item) ? item.length : 0);
  return items.flat();
}

function entriesOf(map: object): [string, unknown][] {
  const entries: [string, unknown][] = map instanceof Map ? [...map] : Object.entries(map);
  spend(entries.length);
  return entries;
}

function without(map: object, keys: unknown[]): unknown {
  spend(keys.length);
  const unwanted = new Set(keys);
  return celMap(Object.fromEntries(entriesOf(map).filter(([key]) => !unwanted.has(key))));
}

function canonicalHeaders(headers: object): unknown {
  const entries = entriesOf(headers);
  const canonical = (name: string): string =>
    name.toLowerCase().replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());
  return celMap(
    Object.fromEntries(
      entries.map(([name, value]) => [canonical(name), Array.isArray(value) ? value.join(", ") : value]),
    ),
  );
}
