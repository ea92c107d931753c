import { statfsSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { describePrograms } from "../../test/support/postgres-programs.ts";
import type { Options } from "../harness/options.ts";
import type { ProbeResult } from "../harness/probes.ts";
import type { WorkloadResult } from "../harness/rounds.ts";

const TMPFS = 0x01021994;

export type Result = WorkloadResult | ProbeResult;

export interface Report {
  machine: string;
  options: Options;
  results: Result[];
  /** The names of the workloads that did not finish. */
  failed: string[];
}

export function describeMachine(): string {
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}, ${describePrograms()}`;
  return statfsSync(tmpdir()).type === TMPFS
    ? `${machine}. ${tmpdir()} is in memory, where fsync is free: point TMPDIR at a disk`
    : machine;
}

/** A median of this run. It is not a number if it was not measured, and nor is what is computed from it. */
export function figure({ results }: Report, workload: string, system: string, key = "perSecond"): number {
  const found = results.find(({ name }) => name === workload)?.systems.find(({ name }) => name === system);
  const value: unknown = Object.entries(found?.median ?? {}).find(([name]) => name === key)?.[1];
  return typeof value === "number" ? value : Number.NaN;
}
