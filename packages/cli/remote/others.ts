import { type JsonObject, Problem } from "@waybill/protocol";
import type { Diagnostic } from "@waybill/runtime";
import type { Command } from "commander";
import { invalidWorkflow, printWarnings } from "../commands/validate.ts";
import { readUserFile } from "../files/inputs.ts";
import { path, remoteGroup, type Shown } from "./connection.ts";
import { addList, fields } from "./lists.ts";

const plainly = (record: JsonObject): Shown => [record, fields(record)];

export function addWorkflowCommands(program: Command): void {
  const add = remoteGroup(program, "workflows", "register and read the workflows of a server");
  addList<JsonObject>(add, "workflows", {
    path: "/workflows",
    filters: {},
    columns: { NAME: (w) => w.name, VERSION: (w) => w.version, DESCRIPTION: (w) => w.description },
  });
  add("get <name>", "print a workflow's file", async (remote, { workflowVersion: version }, name = "") => {
    const workflow = await remote.call<{ source: string }>("GET", path`/workflows/${name}`, {
      query: { version },
    });
    return [workflow, workflow.source.trimEnd()];
  }).option("--workflow-version <version>", "instead of the latest");
  add("register <file>", "register a workflow file", async (remote, _flags, file = "") => {
    type Registered = { name: string; version: string; warnings?: Diagnostic[] };
    const registered = await remote
      .call<Registered>("POST", "/workflows", { body: await readUserFile(file) })
      .catch((error: unknown) => {
        throw error instanceof Problem && error.code === "INVALID_WORKFLOW"
          ? invalidWorkflow(file, error.extras.errors as Diagnostic[])
          : error;
      });
    printWarnings(file, registered.warnings ?? []);
    return [registered, `${registered.name} is at version ${registered.version}.`];
  });
}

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
    plainly(await remote.call("POST", id ? path`/outbox/${id}/redrive` : "/outbox/redrive")),
  );
}
