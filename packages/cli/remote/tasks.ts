import type { TaskView } from "@waybill/orchestrator";
import type { Command } from "commander";
import { JSON_INPUT, readJsonInput } from "../files/inputs.ts";
import { path, remoteGroup, type Shown } from "./connection.ts";
import { addList, fields } from "./lists.ts";

export function addTaskCommands(program: Command): void {
  const add = remoteGroup(program, "tasks", "list and answer tasks on a server");

  addList<TaskView>(add, "tasks", {
    path: "/tasks",
    filters: {
      status: "pending (the default), resolved, expired, cancelled or all",
      execution: "only this execution's",
      assignee: "only this assignee's",
    },
    defaults: { status: "pending" },
    columns: {
      ID: (t) => t.id,
      STATUS: (t) => t.status,
      ASSIGNEE: (t) => t.assignee,
      TITLE: (t) => t.title,
      OPTIONS: (t) => t.options?.join(", "),
    },
  });

  add("get <id>", "show a task", async (remote, _flags, id = "") =>
    shown(await remote.call("GET", path`/tasks/${id}`)),
  );

  add("resolve <id> [choice]", "answer a task", async (remote, flags, id = "", choice = flags.choice) => {
    const data =
      flags.data === undefined ? undefined : await readJsonInput(flags.data, "--data", remote.limits);
    return shown(
      await remote.call("POST", path`/tasks/${id}/resolve`, { body: { choice, data, reason: flags.reason } }),
    );
  })
    .option("--choice <option>", "one of the task's options")
    .option("--data <json>", `the form's data: ${JSON_INPUT}`)
    .option("--reason <text>", "for the history");
}

function shown(task: TaskView): Shown {
  const {
    id,
    status,
    title,
    description,
    data,
    options,
    form,
    assignee,
    expiresAt,
    answer,
    executionId,
    stepId,
  } = task;
  return [
    task,
    fields({
      id,
      status,
      title,
      description,
      data,
      options: options?.join(", "),
      form,
      assignee,
      expiresAt,
      answer,
      executionId,
      stepId,
    }),
  ];
}
