import type { JsonObject } from "@waybill/protocol";
import type { Command } from "commander";
import { path, remoteGroup } from "./connection.ts";
import { addList, plainly } from "./lists.ts";

export function addOutboxCommands(program: Command): void {
  const add = remoteGroup(program, "outbox", "inspect deliveries, and send dead ones again");
  addList<JsonObject>(add, "deliveries", {
    path: "/outbox",
    filters: { status: "pending, delivered, dead or withdrawn", runId: "only about this run or execution" },
    columns: {
      ID: (d) => d.id,
      KIND: (d) => d.kind,
      TO: (d) => d.destination,
      STATUS: (d) => d.status,
      ATTEMPTS: (d) => d.attempts,
      ERROR: (d) => d.lastError,
    },
  });
  add("get <id>", "show a delivery", async (remote, _flags, id = "") =>
    plainly(await remote.call("GET", path`/outbox/${id}`)),
  );
  add("redrive [id]", "send a dead delivery again, or all of them", async (remote, _flags, id) =>
    plainly(await remote.call("POST", id === undefined ? "/outbox/redrive" : path`/outbox/${id}/redrive`)),
  );
}
