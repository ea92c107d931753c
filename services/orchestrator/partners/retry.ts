import { isDeepStrictEqual } from "node:util";
import { durationMs } from "@waybill/protocol";
import { defaultSettings, eventRetry, type RetryPolicy, type Settings } from "@waybill/runtime";

/** The schedule that the Standard Webhooks specification gives: ten attempts in three days. */
const STANDARD_DELAYS = ["5s", "5m", "30m", "2h", "5h", "10h", "14h", "20h", "24h"];
const LONGEST_RETRY_AFTER_MS = durationMs("24h");
const UNTUNED = eventRetry(defaultSettings());

/** An operator who has tuned the outbox, and said nothing of partners, has tuned it for them too. */
export function partnerRetry(settings: Settings): RetryPolicy {
  const outbox = eventRetry(settings);
  if (!settings.partnerRetryDelays && !isDeepStrictEqual(outbox, UNTUNED)) return outbox;
  const waitsMs = (settings.partnerRetryDelays ?? STANDARD_DELAYS).map((delay) => durationMs(delay));
  return { waitsMs, maxMs: LONGEST_RETRY_AFTER_MS, maxAttempts: waitsMs.length + 1 };
}
