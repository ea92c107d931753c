import { durationMs } from "@waybill/protocol";

/** A timeout or an interval. One under a millisecond counts as one, so that its timer lies ahead. */
export function limitMs(duration: string | undefined): number | undefined {
  return duration === undefined ? undefined : Math.max(1, durationMs(duration));
}
