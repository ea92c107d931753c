import { mapValues } from "../../protocol/index.ts";
import type { Options } from "./options.ts";
import { inSandbox } from "./sandbox.ts";
import { median } from "./statistics.ts";
import type { Column, Probe } from "./workload.ts";

type Observation = Record<string, number>;

export interface ProbeResult {
  name: string;
  description: string;
  columns: Record<string, Column>;
  systems: { name: string; description: string; median: Observation; rounds: Observation[] }[];
}

export async function runProbe(probe: Probe, options: Options): Promise<ProbeResult> {
  const { name, description, columns } = probe;
  const load = { size: options.size ?? probe.size, inFlight: options.inFlight };
  const entries = probe.systems.map((subject) => ({ subject, rounds: [] as Observation[] }));
  for (let round = 1; round <= (probe.once ? 1 : options.rounds); round++) {
    for (const { subject, rounds } of entries) {
      console.error(`${name}, round ${round}: ${subject.name}`);
      rounds.push(await inSandbox(subject.name, options.profile, (box) => subject.observe(box, load)));
    }
  }
  const systems = entries.map(({ subject, rounds }) => ({
    name: subject.name,
    description: subject.description,
    median: mapValues(columns, (_, key) => median(rounds.map((figures) => figures[key] ?? Number.NaN))),
    rounds,
  }));
  return { name, description, columns, systems };
}
