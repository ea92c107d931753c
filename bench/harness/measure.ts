import { mapValues } from "../../protocol/index.ts";
import type { Options } from "./options.ts";
import { inSandbox } from "./sandbox.ts";
import { median, percentile } from "./statistics.ts";
import type { Session, System } from "./workload.ts";

const MOST_ALONE = 300;

export interface Figures {
  perSecond: number;
  p50Ms: number;
  p99Ms: number;
  aloneP50Ms: number;
  /** From the last reply until the background work was done. It is part of the time behind `perSecond`. */
  settleMs: number;
  /** Not a number where the operating system does not say. */
  peakRssMb: number;
  usage: Record<string, number>;
}

/** One round of one system, started afresh so that no other system's compaction or timers share the cores. */
export function measure(system: System, size: number, options: Options): Promise<Figures> {
  return inSandbox(system.name, options.profile, async (sandbox) => {
    const { itemsPerOperation = 1, share = 1, mostAlone = MOST_ALONE } = system;
    const operations = Math.ceil((size * share) / itemsPerOperation);
    const items = operations * itemsPerOperation;
    const session = await system.start(sandbox);
    const drive = driver(session);
    const warmAt = performance.now() + options.warmUp * 1000;
    do await drive(Math.ceil(operations / 4), options.inFlight);
    while (performance.now() < warmAt);
    const before = await session.usage?.();
    const loaded = await drive(operations, options.inFlight);
    const usage = mapValues(
      (await session.usage?.()) ?? {},
      (total, name) => (total - (before?.[name] ?? 0)) / items,
    );
    const alone = options.inFlight === 1 ? loaded : await drive(Math.min(operations, mostAlone), 1);
    return {
      usage,
      perSecond: items / (loaded.totalMs / 1000),
      p50Ms: median(loaded.latencies),
      p99Ms: percentile(loaded.latencies, 99),
      aloneP50Ms: median(alone.latencies),
      settleMs: loaded.settleMs,
      peakRssMb: sandbox.peakRssMb(),
    };
  });
}

type Drive = (
  count: number,
  inFlight: number,
) => Promise<{ latencies: Float64Array; totalMs: number; settleMs: number }>;

/** A closed loop: each of `inFlight` callers starts its next operation when its last has been answered. */
export function driver(session: Session): Drive {
  let performed = 0;
  return async (count, inFlight) => {
    const latencies = new Float64Array(count);
    let next = 0;
    const caller = async (): Promise<void> => {
      while (next < count) {
        const index = next++;
        const sentAt = performance.now();
        await session.perform(performed++);
        latencies[index] = performance.now() - sentAt;
      }
    };
    const startedAt = performance.now();
    await Promise.all(Array.from({ length: inFlight }, caller));
    const answeredAt = performance.now();
    await session.settle?.(performed);
    const settledAt = performance.now();
    return { latencies, totalMs: settledAt - startedAt, settleMs: settledAt - answeredAt };
  };
}
