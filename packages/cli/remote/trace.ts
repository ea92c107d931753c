import type { Overview, Timeline } from "@waybill/protocol";
import type { Command } from "commander";
import { printable, printJson } from "../output.ts";
import { connected, path, type RemoteFlags, withServer } from "./connection.ts";
import { drawOverview } from "./trace/overview.ts";
import { drawWaterfall } from "./trace/waterfall.ts";

const DEFAULT_COLUMNS = 120;

export function addTraceCommands(program: Command): void {
  const add = (usage: string, description: string): Command =>
    withServer(program.command(usage).description(description));

  add("trace <id>", "draw what happened to a correlation, trace, execution, command, run or event id")
    .option("--all", "also draw the completions and deliveries that went well at once")
    .option("--limit <count>", "items from each service (1000)")
    .action(async (id: string, flags: RemoteFlags) => {
      const timeline = await connected(flags, (remote) =>
        remote.call<Timeline>("GET", path`/correlations/${id}`, { query: { limit: flags.limit } }),
      );
      if (flags.json) return printJson(timeline);
      const { isTTY, columns } = process.stdout;
      const colour = isTTY === true && process.stdout.hasColors();
      const options = {
        columns: columns || DEFAULT_COLUMNS,
        colour,
        all: Boolean(flags.all),
        now: Date.now(),
      };
      console.log(drawWaterfall(timeline, options));
      warn([
        ...timeline.warnings,
        ...(timeline.truncated ? ["There is more. Raise --limit to see it."] : []),
      ]);
    });

  add("overview", "show throughput, failures, latency and backlogs")
    .option("--window <duration>", "how far back, from 1m to 30d (1h)")
    .action(async (flags: RemoteFlags) => {
      const overview = await connected(flags, (remote) =>
        remote.call<Overview>("GET", "/overview", { query: { window: flags.window } }),
      );
      if (flags.json) return printJson(overview);
      console.log(printable(drawOverview(overview)));
      warn(overview.warnings);
    });
}

function warn(warnings: string[]): void {
  for (const warning of warnings) console.error(printable(`warning: ${warning}`));
}
