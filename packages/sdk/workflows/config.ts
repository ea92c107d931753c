import {
  didYouMean,
  durationMs,
  type FieldError,
  fieldErrors,
  type Json,
  type JsonObject,
  mapValues,
  Retry,
  withoutUndefined,
} from "@waybill/protocol";
import type { Duration } from "./step.ts";

const CONFIG_KEYS = [
  "name",
  "version",
  "description",
  "input",
  "retry",
  "timeout",
  "onTimeout",
  "concurrency",
  "triggers",
];
/** What others call them. */
const ALIASES: Record<string, string> = { schema: "input", inputs: "input", retryPolicy: "retry" };
const DURATION_KEYS = new Set(["timeout", "delay", "maxDelay", "remindAfter", "until"]);

/** Catches where it is written what the orchestrator never sees. That checks the rest at registration. */
export function checkConfig(config: { name: string; input?: object; retry?: object }): void {
  if (typeof config?.name !== "string")
    throw new TypeError('A workflow needs a name, as in { name: "welcome" }.');
  const faults = [
    ...strayKeys(config, CONFIG_KEYS),
    ...(config.retry ? fieldErrors(Retry, asWritten(config.retry), "/retry") : []),
  ];
  if (config.input !== undefined && !("~standard" in Object(config.input)))
    faults.push({ path: "/input", message: "must be a Standard Schema, such as one from Zod" });
  if (faults.length > 0) throw new TypeError(`The workflow "${config.name}" ${describeFaults(faults)}`);
}

export function strayKeys(options: object, known: string[]): FieldError[] {
  return Object.keys(options)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      path: `/${key}`,
      message: "is not a known key",
      hint:
        didYouMean(Object.hasOwn(ALIASES, key) ? (ALIASES[key] ?? key) : key, known) ??
        `Use: ${known.join(", ")}.`,
    }));
}

export function describeFaults(faults: FieldError[]): string {
  const sentences = faults.map(({ path, message, hint }) =>
    `${path.slice(1).replaceAll("/", ".")} ${message}. ${hint ?? ""}`.trim(),
  );
  return `is invalid: ${sentences.join(" ")}`;
}

export function msOf(duration: Duration): number {
  if (Number.isNaN(duration))
    throw new TypeError('A duration is milliseconds or a text such as "90s", not NaN.');
  return typeof duration === "number" ? duration : durationMs(duration);
}

/** Options as a workflow file has them: durations and times as text, and nothing that is `undefined`. */
export function asWritten(options: object): JsonObject {
  return mapValues(withoutUndefined(options) as Record<string, unknown>, (value: unknown, key): Json => {
    if (key === "retry" && typeof value === "object" && value !== null) return asWritten(value);
    if (key === "max" && value === Infinity) return Number.MAX_SAFE_INTEGER;
    if (!DURATION_KEYS.has(key)) return value as Json;
    if (value instanceof Date) return value.toJSON() ?? String(value);
    return typeof value === "number" ? `${Math.ceil(Math.max(0, value))}ms` : (value as Json);
  });
}
