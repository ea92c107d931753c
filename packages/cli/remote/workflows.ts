import { type JsonObject, Problem } from "@waybill/protocol";
import type { Diagnostic } from "@waybill/runtime";
import type { Command } from "commander";
import { invalidWorkflow, printWarnings } from "../commands/validate.ts";
import { readUserFile } from "../files/inputs.ts";
import { path, remoteGroup } from "./connection.ts";
import { addList } from "./lists.ts";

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
