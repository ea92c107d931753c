import { destination, type Logger, pino } from "pino";

export type { Logger };

/** JSON lines on standard output, or readable ones when that is a terminal. */
export async function createLogger(level: string, format: "json" | "pretty"): Promise<Logger> {
  const options = { level, formatters: { level: (label: string) => ({ level: label }) } };
  if (format === "pretty") {
    const { build } = await import("pino-pretty");
    return pino(options, build({ sync: true, singleLine: true, ignore: "pid,hostname" }));
  }
  // A reader that stalls must cost log lines, not throughput or unbounded memory.
  return pino(options, destination({ sync: false, maxLength: 16 * 1024 * 1024 }));
}

export function silentLogger(): Logger {
  return pino({ level: "silent" });
}
