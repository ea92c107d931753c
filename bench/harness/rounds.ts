import { mapValues } from "../../protocol/index.ts";
import { type Figures, measure } from "./measure.ts";
import type { Options } from "./options.ts";
import { median } from "./statistics.ts";
import type { Workload } from "./workload.ts";

export interface SystemResult {
  name: string;
  description: string;
  median: Figures;
  /** The median throughput as a multiple of each baseline's. */
  ratios: Record<string, number>;
  rounds: Figures[];
}

export interface WorkloadResult {
  name: string;
  description: string;
  size: number;
  inFlight: number;
  systems: SystemResult[];
}

/** The systems take turns within each round, so that a drift in the machine's speed touches them all. */
export async function runWorkload(workload: Workload, options: Options): Promise<WorkloadResult> {
  const size = options.size ?? workload.size;
  const inFlight = workload.serial ? 1 : options.inFlight;
  const entries = workload.systems.map((system) => ({ system, rounds: [] as Figures[] }));
  for (let round = 1; round <= options.rounds; round++) {
    for (const { system, rounds } of entries) {
      const figures = await measure(system, size, { ...options, inFlight });
      rounds.push(figures);
      console.error(`${workload.name}, round ${round}: ${system.name} ${Math.round(figures.perSecond)}/s`);
    }
  }

  const measured = entries.map(({ system: { name, description, share = 1 }, rounds }) => ({
    name,
    description: share === 1 ? description : `${description}; its rounds are ${share * 100}% of the size`,
    median: medians(rounds),
    rounds,
  }));
  const fastestFirst = measured.toSorted((a, b) => b.median.perSecond - a.median.perSecond);
  const baselines = workload.baselines.flatMap(
    (names) => fastestFirst.find(({ name }) => [names].flat().includes(name)) ?? [],
  );
  const systems = measured.map((result) => ({
    ...result,
    ratios: Object.fromEntries(
      baselines.map((baseline) => [baseline.name, result.median.perSecond / baseline.median.perSecond]),
    ),
  }));
  return { name: workload.name, description: workload.description, size, inFlight, systems };
}

function medians(rounds: Figures[]): Figures {
  const of = (key: Exclude<keyof Figures, "usage">): number => median(rounds.map((figures) => figures[key]));
  return {
    usage: mapValues(rounds[0]?.usage ?? {}, (_, name) =>
      median(rounds.map(({ usage }) => usage[name] ?? Number.NaN)),
    ),
    perSecond: of("perSecond"),
    p50Ms: of("p50Ms"),
    p99Ms: of("p99Ms"),
    aloneP50Ms: of("aloneP50Ms"),
    settleMs: of("settleMs"),
    peakRssMb: of("peakRssMb"),
  };
}
