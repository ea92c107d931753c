import { MANY } from "../systems/seeding.ts";
import { MULTIPLE, SECONDS } from "../workloads/overload.ts";
import { number, table } from "./format.ts";
import { races } from "./races.ts";
import { figure, type Report } from "./report.ts";

const IDLE_PERCENT = 2;
/**
 * Memory counts as bounded if its peak levels off, and near that of a load that can be served. Levelling
 * off is not enough, since the generator's own limit on unanswered requests would bring that about.
 */
const MOST_LATE_GROWTH = 1.25;
const MOST_GROWTH = 3;

export interface Target {
  workload: string;
  mustReach: string;
  measured: string;
  verdict: string;
}

/** `basis` is a figure that is no number if anything behind the verdict is missing. */
function target(workload: string, mustReach: string, basis: number, measured: string, held: boolean): Target {
  if (Number.isNaN(basis)) return { workload, mustReach, measured: "", verdict: "not measured" };
  return { workload, mustReach, measured, verdict: held ? "held" : "missed" };
}

/** What Waybill sets out to reach, judged by this run alone. */
export function targets(report: Report): Target[] {
  const throughputs = races(report).map(({ title, detail, target: least, against, peer, own, theirs }) => {
    const measured = `${number(own / theirs, 2)}× ${peer}: ${number(own)} vs ${number(theirs)} a second`;
    return target(
      `${title}, ${detail}`,
      `${least}× ${against}`,
      own / theirs,
      measured,
      own >= least * theirs,
    );
  });
  const [alone, memory, full] = commandTargets(report);
  return [
    ...throughputs.toSpliced(1, 0, alone),
    memory,
    full,
    ...sleeperTargets(report),
    overloadTarget(report),
  ];
}

function commandTargets(report: Report): [Target, Target, Target] {
  const compare = (own: string, other: string, key: string, unit: string, decimals = 0): [number, string] => {
    const [a, b] = [figure(report, "commands", own, key), figure(report, "commands", other, key)];
    return [a / b, `${number((a / b) * 100)}%: ${number(a, decimals)} vs ${number(b, decimals)} ${unit}`];
  };
  const alone = compare("waybill", "restate", "aloneP50Ms", "ms", 2);
  const memory = compare("waybill", "restate", "peakRssMb", "MB");
  const full = compare("waybill-full", "waybill", "perSecond", "a second");
  return [
    target(
      "Durable commands, one at a time",
      "A p50 of at most a third of Restate's",
      ...alone,
      alone[0] <= 1 / 3,
    ),
    target(
      "Memory under those commands",
      "At most half of Restate's server and service",
      ...memory,
      memory[0] <= 0.5,
    ),
    target(
      `${number(MANY)} finished runs stored`,
      "80% of the throughput on an empty store",
      ...full,
      full[0] >= 0.8,
    ),
  ];
}

function sleeperTargets(report: Report): Target[] {
  const workload = `${number(MANY)} sleeping executions`;
  const of = (key: string, system = "sleeping"): number => figure(report, "sleepers", system, key);
  const [mb, cpu, start, emptyStart] = [
    of("peakRssMb"),
    of("idleCpuPercent"),
    of("startMs"),
    of("startMs", "empty"),
  ];
  const slower = start / emptyStart;
  const starts = `${number(slower, 2)}×: ${number(start)} vs ${number(emptyStart)} ms`;
  return [
    target(workload, "Under 200 MB", mb, `${number(mb)} MB`, mb < 200),
    target(
      workload,
      `An idle CPU: under ${IDLE_PERCENT}% of a core`,
      cpu,
      `${number(cpu, 1)}%, and ${number(of("idleCpuPercent", "empty"), 1)}% on an empty store`,
      cpu < IDLE_PERCENT,
    ),
    target(workload, "A start at most 2× as slow as on an empty store", slower, starts, slower <= 2),
  ];
}

function overloadTarget(report: Report): Target {
  const of = (key: string): number => figure(report, "overload", "waybill", key);
  const [before, halfway, peak] = [of("servingRssMb"), of("halfwayRssMb"), of("peakRssMb")];
  const bounded = peak <= before * MOST_GROWTH && peak <= halfway * MOST_LATE_GROWTH;
  const offered = `${number(of("multiple"), 1)}×`;
  const result = target(
    `${MULTIPLE}× the load, for ${SECONDS} s`,
    "Bounded memory, 429s, nothing accepted is lost",
    peak,
    `${offered} offered: ${[before, halfway, peak].map((mb) => number(mb)).join(" → ")} MB, ` +
      `${number(of("refusedPercent"))}% 429s, ${number(of("failed"))} failed, ${number(of("lost"))} lost`,
    bounded && of("refusedPercent") > 0 && of("lost") + of("phantoms") + of("failed") === 0,
  );
  const short = result.verdict === "held" && of("multiple") < MULTIPLE * 0.95;
  return short ? { ...result, verdict: `held at ${offered}` } : result;
}

export function formatTargets(report: Report): string {
  const { machine, options, failed } = report;
  const rows = targets(report).map(({ workload, mustReach, measured, verdict }) => ({
    Workload: workload,
    "Must reach": mustReach,
    Measured: measured,
    Verdict: verdict,
  }));
  const altered = options.size || options.rounds < 3 || options.inFlight !== 64 || options.profile;
  return [
    `Targets, on ${machine}.`,
    table(rows, 4),
    ...(altered ? ["The targets are set for the default size, 3 rounds, 64 in flight and no profiler."] : []),
    ...(failed.length > 0 ? [`These did not finish: ${failed.join(", ")}.`] : []),
  ].join("\n\n");
}
