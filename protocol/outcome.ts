import type { Json } from "./json.ts";

/** The ways in which a run ends, as a reply spells them, with the `data.status` of each one's event. */
export const ENDINGS = { succeeded: 200, failed: 500, cancelled: 499, timed_out: 504 } as const;
export type Ending = keyof typeof ENDINGS;

/** An error is Waybill's own `Failure`, or whatever an external system reported. */
export type Outcome =
  { status: "succeeded"; result: Json } | { status: Exclude<Ending, "succeeded">; error: Json };

/** Reads a status in any letter case and either spelling of "cancelled". */
export function parseEnding(text: unknown): Ending | undefined {
  if (typeof text !== "string") return undefined;
  const status = text.toLowerCase().replace("canceled", "cancelled");
  return Object.hasOwn(ENDINGS, status) ? (status as Ending) : undefined;
}

export function outcomeFrom(status: Ending, result: Json | undefined, error: Json | undefined): Outcome {
  return status === "succeeded" ? { status, result: result ?? null } : { status, error: error ?? null };
}
