import type { Sandbox } from "./sandbox.ts";

/** One job, as each of several systems does it. */
export interface Workload {
  name: string;
  description: string;
  /** Operations in a round, unless `--size` says otherwise. */
  size: number;
  /** For operations so large that they run one at a time, whatever `--in-flight` says. */
  serial?: boolean;
  systems: System[];
  /** The systems that every throughput is divided by. A list stands for the fastest in it. */
  baselines: (string | string[])[];
}

export interface System {
  name: string;
  description: string;
  /** If one operation holds many items, `size` and the throughput count those. */
  itemsPerOperation?: number;
  /** The part of `size` that it does: all, unless it is far slower than the others. */
  share?: number;
  /** How many operations are timed one at a time, at most. */
  mostAlone?: number;
  /** Everything that it starts in the sandbox ends with the round. */
  start(sandbox: Sandbox): Promise<Session>;
}

export interface Session {
  /** Does the operation with this number, which is never used twice, and rejects if the result is wrong. */
  perform(serial: number): Promise<void>;
  /** Resolves once the background work for exactly this many operations is done. The clock runs until then. */
  settle?(performed: number): Promise<void>;
  /** Running totals, by column title. Each is reported as its growth for one item. */
  usage?(): Promise<Record<string, number>>;
}

/** A measurement that is no race for throughput: each subject gives figures of its own. */
export interface Probe<Key extends string = string> {
  name: string;
  description: string;
  /** Operations in a round, unless `--size` says otherwise. */
  size: number;
  /** For one that takes so long that it runs once, whatever `--rounds` says. */
  once?: boolean;
  columns: Record<Key, Column>;
  systems: Subject<Key>[];
}

export interface Column {
  title: string;
  decimals?: number;
}

export interface Subject<Key extends string = string> {
  name: string;
  description: string;
  /** Warms up, measures, and rejects if a result is wrong. */
  observe(sandbox: Sandbox, load: { size: number; inFlight: number }): Promise<Record<Key, number>>;
}
