import type { ScheduleView } from "@waybill/orchestrator";
import type { Json } from "@waybill/protocol";
import type { Command } from "commander";
import { JSON_INPUT, readJsonInput } from "../files/inputs.ts";
import { path, type Remote, type RemoteFlags, remoteGroup, type Shown } from "./connection.ts";
import { addList, fields } from "./lists.ts";

export function addScheduleCommands(program: Command): void {
  const add = remoteGroup(program, "schedules", "manage the schedules of a server");

  addList<ScheduleView>(add, "schedules", {
    path: "/schedules",
    filters: { workflow: "only this workflow's" },
    columns: {
      ID: (s) => s.id,
      WORKFLOW: (s) => s.workflow,
      CRON: (s) => s.cron,
      TIMEZONE: (s) => s.timezone,
      NEXT: (s) => (s.paused ? "paused" : s.nextFireTimes[0]),
      ERROR: (s) => s.lastError,
    },
  });

  add("get <id>", "show a schedule and its next times", async (remote, _flags, id = "") =>
    shown(await remote.call("GET", path`/schedules/${id}`)),
  );

  const create = add(
    "create <workflow>",
    "run a workflow on a cron pattern",
    async (remote, flags, workflow = "") =>
      shown(
        await remote.call("POST", "/schedules", {
          body: { id: flags.id, workflow, ...(await changesIn(flags, remote)) },
        }),
      ),
  ).option("--id <id>", "instead of a made-up one");
  const update = add("update <id>", "change a schedule", async (remote, flags, id = "") =>
    shown(await remote.call("PATCH", path`/schedules/${id}`, { body: await changesIn(flags, remote) })),
  );
  for (const command of [create, update]) {
    command
      .option("--cron <pattern>", 'such as "30 9 * * MON-FRI"')
      .option("--timezone <name>", "such as Europe/Paris (UTC)")
      .option("--overlap <policy>", "if the last execution has not ended: skip (the default), queue or allow")
      .option("--missed <policy>", "ticks to make up for after downtime: none, last (the default) or all")
      .option("--input <json>", JSON_INPUT)
      .option("--workflow-version <version>", "instead of the latest");
  }

  for (const [verb, description] of Object.entries({
    pause: "stop its ticks",
    resume: "tick again, from now",
  })) {
    add(`${verb} <id>`, description, async (remote, _flags, id = "") =>
      shown(await remote.call("POST", path`/schedules/${id}/${verb}`)),
    );
  }
  add("delete <id>", "delete a schedule", async (remote, _flags, id = "") => [
    await remote.call("DELETE", path`/schedules/${id}`),
    `Deleted ${id}.`,
  ]);
}

async function changesIn(flags: RemoteFlags, { limits }: Remote): Promise<Record<string, Json | undefined>> {
  const { cron, timezone, overlap, missed, workflowVersion: version } = flags;
  return {
    cron,
    timezone,
    overlap,
    missed,
    version,
    input: flags.input === undefined ? undefined : await readJsonInput(flags.input, "--input", limits),
  };
}

function shown(schedule: ScheduleView): Shown {
  const { nextFireTimes, ...rest } = schedule;
  return [schedule, fields({ ...rest, next: nextFireTimes.join("  ") || null })];
}
