import { DURATION_PATTERN } from "./duration.ts";
import { TRN_PATTERN } from "./trn.ts";

const PATTERNS: Record<string, string> = {
  "waybill-duration": DURATION_PATTERN,
  trn: TRN_PATTERN,
  "http-url": "^[Hh][Tt][Tt][Pp][Ss]?://",
};

/** A copy that any JSON Schema tool can use: Waybill's own formats become patterns, and its hints go. */
export function publishable(document: object): object {
  const text = JSON.stringify(document, (_key, value: unknown) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    const { hint, format, ...rest } = value as Record<string, unknown>;
    const pattern = typeof format === "string" ? PATTERNS[format] : undefined;
    // A property that is merely named `hint` has a schema as its value, not a text.
    return {
      ...rest,
      ...(pattern ? (rest.pattern ? { allOf: [{ pattern }] } : { pattern }) : { format }),
      ...(typeof hint === "string" ? {} : { hint }),
    };
  });
  return JSON.parse(text);
}
