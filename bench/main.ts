import { parseOptions } from "./harness/options.ts";
import { describeMachine, formatReport } from "./harness/report.ts";
import { runWorkload } from "./harness/rounds.ts";
import { code } from "./workloads/code.ts";
import { commands } from "./workloads/commands.ts";
import { forEach } from "./workloads/for-each.ts";
import { lookups } from "./workloads/lookups.ts";
import { workflows } from "./workloads/workflows.ts";

const WORKLOADS = [commands, workflows, code, forEach, ...lookups];

const { workloads, options } = parseOptions(WORKLOADS);
const machine = describeMachine();
const results = [];
for (const workload of workloads) results.push(await runWorkload(workload, options));

const report = { machine, options, results };
console.log(options.json ? JSON.stringify(report, null, 2) : formatReport(report));
