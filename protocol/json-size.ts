import { ExactNumber, type Json, stringifyJson } from "./json.ts";

export interface SizeLimits {
  maxBytes: number;
  maxDepth: number;
}

/** What an envelope may add around a payload that is itself within the limits. */
export function withEnvelope({ maxBytes, maxDepth }: SizeLimits): SizeLimits {
  return { maxBytes: maxBytes + 64 * 1024, maxDepth: maxDepth + 4 };
}

// A character takes at most 6 bytes (\u0000) and a number with its comma at most 26, so this many times the
// smallest possible size is an upper bound.
const WORST_EXPANSION = 26;

/**
 * Says which limit a value breaks, or nothing if it fits. The work is bounded by the limits, so it
 * is safe on a value that is circular or that repeats one part a billion times.
 */
export function oversize(value: Json, { maxBytes, maxDepth }: SizeLimits): string | undefined {
  let leastBytes = 0;
  let tooDeep = false;

  const fits = (item: Json, depth: number): boolean => {
    if (typeof item === "string") leastBytes += item.length + 2;
    else if (item instanceof ExactNumber) leastBytes += item.digits.length;
    else if (typeof item !== "object" || item === null) leastBytes += 1;
    else {
      tooDeep = depth >= maxDepth;
      if (tooDeep) return false;
      leastBytes += 2;
      if (leastBytes > maxBytes) return false;
      if (Array.isArray(item)) return item.every((child) => fits(child, depth + 1));
      return Object.keys(item).every((key) => fits(key, depth) && fits(item[key] ?? null, depth + 1));
    }
    return leastBytes <= maxBytes;
  };

  const within =
    fits(value, 0) &&
    (leastBytes * WORST_EXPANSION <= maxBytes || Buffer.byteLength(stringifyJson(value)) <= maxBytes);
  if (within) return undefined;
  return tooDeep
    ? `nests deeper than the limit of ${maxDepth} levels`
    : `is larger than the limit of ${maxBytes} bytes`;
}
