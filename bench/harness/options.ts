import { resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import type { Workload } from "./workload.ts";

export interface Options {
  size?: number;
  rounds: number;
  inFlight: number;
  systems?: string[];
  profile?: string;
  json?: boolean;
}

export function parseOptions(known: Workload[]): { workloads: Workload[]; options: Options } {
  const names = known.map(({ name }) => name);
  const program = new Command("npm run bench --")
    .description("Measures Waybill beside its peers. Only ratios from one run mean anything.")
    .addArgument(new Argument("[workloads...]", "all of them if none is named").choices(names))
    .option("--size <count>", "operations in a round; a quarter as many warm it up", count)
    .option("--rounds <count>", "rounds for each system; the median is reported", count, 3)
    .option("--in-flight <count>", "operations at once", count, 64)
    .option("--systems <names>", "only these, separated by commas", (text) => text.split(","))
    .option("--profile <folder>", "write CPU profiles of Waybill here, which slows it", (path) =>
      resolve(path),
    )
    .option("--json", "print the results, with every round, as JSON")
    .parse();
  const options = program.opts<Options>();
  const chosen = known.filter(({ name }) => program.args.length === 0 || program.args.includes(name));

  const available = new Set(chosen.flatMap(({ systems }) => systems.map(({ name }) => name)));
  const unknown = options.systems?.find((name) => !available.has(name));
  if (unknown !== undefined) {
    program.error(`error: there is no system "${unknown}". Choose from: ${[...available].join(", ")}.`);
  }
  const workloads = chosen.map((workload) => ({
    ...workload,
    systems: workload.systems.filter(({ name }) => options.systems?.includes(name) ?? true),
  }));
  return { workloads: workloads.filter(({ systems }) => systems.length > 0), options };
}

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("It must be a whole number above zero.");
  return Number(text);
}
