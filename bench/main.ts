import { writeFileSync } from "node:fs";
import { parseOptions } from "./harness/options.ts";
import { runProbe } from "./harness/probes.ts";
import { runWorkload } from "./harness/rounds.ts";
import { useScratchFolder } from "./harness/scratch.ts";
import { drawChart } from "./report/chart.ts";
import { describeMachine, type Report } from "./report/report.ts";
import { formatResult } from "./report/tables.ts";
import { formatTargets, targets } from "./report/targets.ts";
import { callbacks } from "./workloads/callbacks.ts";
import { code } from "./workloads/code.ts";
import { commands } from "./workloads/commands.ts";
import { engine } from "./workloads/engine.ts";
import { forEach } from "./workloads/for-each.ts";
import { lookups } from "./workloads/lookups.ts";
import { overload } from "./workloads/overload.ts";
import { sleepers } from "./workloads/sleepers.ts";
import { workflows } from "./workloads/workflows.ts";

const WORKLOADS = [commands, workflows, code, sleepers, overload, callbacks, engine, forEach, ...lookups];

const { workloads, options } = parseOptions(WORKLOADS);
const report: Report = { machine: describeMachine(), options, results: [], failed: [] };
const toJson = (): string => `${JSON.stringify({ ...report, targets: targets(report) }, null, 2)}\n`;
const print = options.json ? console.error : console.log;
useScratchFolder();

// Whatever has been measured is printed and written at once, and a workload that fails does not stop the rest.
for (const workload of workloads) {
  const startedAt = performance.now();
  try {
    const result = await ("columns" in workload
      ? runProbe(workload, options)
      : runWorkload(workload, options));
    report.results.push(result);
    print(formatResult(result));
  } catch (error) {
    console.error(error);
    report.failed.push(workload.name);
    process.exitCode = 1;
  }
  console.error(`${workload.name} took ${Math.round((performance.now() - startedAt) / 1000)} s.\n`);
  if (options.save) writeFileSync(options.save, toJson());
}

print(formatTargets(report));
if (options.json) process.stdout.write(toJson());
if (options.chart) {
  const chart = drawChart(report);
  if (chart) writeFileSync(options.chart, chart);
  else console.error("No chart was written: this run did not measure Waybill beside a peer.");
}
