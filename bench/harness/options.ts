import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import type { Probe, Workload } from "./workload.ts";

export interface Options {
  size?: number;
  rounds: number;
  warmUp: number;
  inFlight: number;
  systems?: string[];
  profile?: string;
  json?: boolean;
  save?: string;
  chart?: string;
}

const VARIABLES = `
Variables:
  BENCH_STORED_RUNS       runs, or sleeping executions, in a full store (default: 1000000)
  BENCH_OVERLOAD_SECONDS  how long the overload lasts (default: 60)
  TMPDIR                  where the stores go, which take up to 10 GB`;

export function parseOptions(known: (Workload | Probe)[]): {
  workloads: (Workload | Probe)[];
  options: Options;
} {
  const names = known.map(({ name }) => name);
  const program = new Command("npm run bench --")
    .description("Measures Waybill beside its peers. Only ratios from one run mean anything.")
    .addArgument(new Argument("[workloads...]", "all of them if none is named").choices(names))
    .option("--size <count>", "operations in a round", count)
    .option("--warm-up <seconds>", "the least time for which a system is loaded before a round", count, 6)
    .option("--rounds <count>", "rounds for each system; the median is reported", count, 3)
    .option("--in-flight <count>", "operations at once", count, 64)
    .option("--systems <names>", "only these, separated by commas", (text) => text.split(","))
    .option("--profile <folder>", "write CPU profiles of Waybill here, which slows it", (path) =>
      resolve(path),
    )
    .option("--json", "print the results, with every round, as JSON; the tables go to stderr")
    .option("--save <file>", "write that JSON here as each workload ends", file)
    .option("--chart <file>", "write an SVG chart of the headline ratios here", file)
    .addHelpText("after", VARIABLES)
    .parse();
  const options = program.opts<Options>();
  const chosen = known.filter(({ name }) => program.args.length === 0 || program.args.includes(name));

  const available = new Set(chosen.flatMap(({ systems }) => systems.map(({ name }) => name)));
  const unknown = options.systems?.find((name) => !available.has(name));
  if (unknown !== undefined) {
    program.error(`error: there is no system "${unknown}". Choose from: ${[...available].join(", ")}.`);
  }
  const narrow = <Each extends { systems: { name: string }[] }>(workload: Each): Each => ({
    ...workload,
    systems: workload.systems.filter(({ name }) => options.systems?.includes(name) ?? true),
  });
  return { workloads: chosen.map(narrow).filter(({ systems }) => systems.length > 0), options };
}

/** Checked now, so that a slip does not show only after twenty minutes. */
function file(text: string): string {
  const isFolder = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  const path = resolve(text);
  if (isFolder(path) || !isFolder(dirname(path)))
    throw new InvalidArgumentError("It must name a file in a folder that exists.");
  return path;
}

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("It must be a whole number above zero.");
  return Number(text);
}
