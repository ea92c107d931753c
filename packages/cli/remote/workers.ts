import type { WorkerView } from "@waybill/orchestrator";
import type { Command } from "commander";
import { type AddCommand, remoteCommand } from "./connection.ts";
import { addList } from "./lists.ts";

/** Not a group, whose short name would be `worker`. */
export function addWorkersCommand(program: Command): void {
  const description = "list the workers that a server has heard from within a lease";
  const add: AddCommand = (_usage, _summary, act) =>
    remoteCommand(program.command("workers").description(description), act);
  addList<WorkerView>(add, "workers", {
    path: "/workers",
    filters: {},
    columns: {
      NAME: (worker) => worker.name,
      RUNNING: (worker) => `${worker.holding} of ${worker.concurrency}`,
      WORKFLOWS: (worker) => worker.workflows.join(", "),
      SEEN: (worker) => worker.seenAt,
      ID: (worker) => worker.id,
    },
  });
}
