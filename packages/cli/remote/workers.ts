import type { WorkerView } from "@waybill/orchestrator";
import type { Command } from "commander";
import { printable, printJson } from "../output.ts";
import { type AddCommand, connected, type RemoteFlags, withServer } from "./connection.ts";
import { addList } from "./lists.ts";

/** Not a group, whose short name would be `worker`. */
export function addWorkersCommand(program: Command): void {
  const add: AddCommand = (_usage, _summary, act) => {
    const command = program
      .command("workers")
      .description("list the workers that a server has heard from within a lease");
    return withServer(command).action(async (flags: RemoteFlags) => {
      const [json, text] = await connected(flags, (remote) => act(remote, flags));
      if (flags.json) printJson(json);
      else console.log(printable(text));
    });
  };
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
