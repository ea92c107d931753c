import { destination, type Logger, pino } from "pino";

export type { Logger };

/** JSON lines, or readable ones, on standard output (1) or standard error (2). */
export async function createLogger(level: string, format: "json" | "pretty", fd: 1 | 2): Promise<Logger> {
  const options = { level, formatters: { level: (label: string) => ({ level: label }) } };
  if (format === "pretty") {
    const { build } = await import("pino-pretty");
    return pino(options, build({ destination: fd, sync: true, singleLine: true, ignore: "pid,hostname" }));
  }
  // Lines are written in batches.
  // A reader that stalls must cost log lines, not throughput or unbounded memory.
  return pino(
    options,
    destination({ fd, sync: false, minLength: 8192, periodicFlush: 100, maxLength: 16 * 1024 * 1024 }),
  );
}

export function silentLogger(): Logger {
  return pino({ level: "silent" });
}
