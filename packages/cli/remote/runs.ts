import type { JsonObject } from "@waybill/protocol";
import type { Command } from "commander";
import { path, remoteGroup } from "./connection.ts";
import { addList, plainly } from "./lists.ts";

export function addRunsCommands(program: Command): void {
  const add = remoteGroup(program, "runs", "inspect and cancel the runs of an executor");
  addList<JsonObject>(add, "runs", {
    path: "/orchestrator/runs",
    filters: {
      status: "only in this status",
      correlationId: "only with this id",
      traceId: "only in this trace",
    },
    columns: {
      ID: (r) => r.runId,
      STATUS: (r) => r.status,
      TARGET: (r) => r.target,
      CREATED: (r) => r.createdAt,
    },
  });
  add("get <id>", "show a run", async (remote, _flags, id = "") =>
    plainly(await remote.call("GET", path`/orchestrator/runs/${id}`)),
  );
  add("cancel <id>", "cancel a run", async (remote, { reason }, id = "") =>
    plainly(await remote.call("POST", path`/orchestrator/runs/${id}/cancel`, { body: { reason } })),
  ).option("--reason <text>", "becomes the run's error");
}
