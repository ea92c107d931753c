import type { ExecutionSummary, ExecutionView, HistoryEntry } from "@waybill/orchestrator";
import { formatTime, type Json, type Page, parseDuration } from "@waybill/protocol";
import { formatDiagnostic, readDocument, StartupError } from "@waybill/runtime";
import type { Command } from "commander";
import { JSON_INPUT, readJsonInput, readUserFile } from "../files/inputs.ts";
import { table } from "../output.ts";
import { timelineLine } from "../timeline.ts";
import { type Call, path, type Remote, remoteGroup, type Shown } from "./connection.ts";
import { addList, cell, fields } from "./lists.ts";

const WAIT = "wait for its end, and exit with 1 unless it completed";
const NO_WORKER = "waiting for one that has this workflow; see `waybill workers`";
const FORCE = "carry on even though completed steps have been compensated";

export function addExecutionCommands(program: Command): void {
  const add = remoteGroup(program, "executions", "start, inspect and repair executions on a server");
  const control = async (remote: Remote, method: string, route: string, call: Call): Promise<Shown> =>
    shown(await remote.call<ExecutionView>(method, route, call));

  addList<ExecutionSummary>(add, "executions", {
    path: "/executions",
    filters: {
      workflow: "only this workflow's",
      status: "only in this status",
      correlationId: "only with this id",
      parent: "only this execution's children",
    },
    columns: {
      ID: (e) => e.id,
      WORKFLOW: (e) => `${e.workflow}@${e.version}`,
      STATUS: (e) => e.status,
      CREATED: (e) => e.createdAt,
      ERROR: (e) => e.error?.message,
    },
  });

  add("start <workflow>", "start a workflow", async (remote, flags, workflow = "") => {
    const { idempotencyKey, correlationId, workflowVersion: version } = flags;
    const input =
      flags.input === undefined ? undefined : await readJsonInput(flags.input, "--input", remote.limits);
    const body = {
      input,
      version,
      idempotencyKey,
      correlationId,
      startAt: timeFrom(flags.startAt),
      deadline: timeFrom(flags.deadline),
    };
    const execution = await remote.call<ExecutionView>("POST", path`/workflows/${workflow}/executions`, {
      body,
    });
    return shown(flags.wait ? await ended(remote, execution) : execution);
  })
    .option("--input <json>", JSON_INPUT)
    .option("--workflow-version <version>", "instead of the latest")
    .option("--idempotency-key <key>", "makes it safe to repeat this command")
    .option("--correlation-id <id>", "given to every command and event")
    .option("--start-at <when>", "a time, or a duration from now")
    .option("--deadline <when>", "a time, or a duration from now")
    .option("--wait", WAIT);

  add("get <id>", "show an execution and its steps", async (remote, flags, id = "") => {
    const execution = await remote.call<ExecutionView>("GET", path`/executions/${id}`);
    return shown(flags.wait ? await ended(remote, execution) : execution);
  }).option("--wait", WAIT);

  add(
    "history <id>",
    "show everything that has happened to an execution",
    async (remote, _flags, id = "") => {
      const items: HistoryEntry[] = [];
      for (let cursor: string | null = "0"; cursor !== null; ) {
        const page: Page<HistoryEntry> = await remote.call("GET", path`/executions/${id}/history`, {
          query: { cursor },
        });
        items.push(...page.items);
        cursor = page.nextCursor;
      }
      return [
        { items, nextCursor: null },
        items.map((entry) => timelineLine(entry, items[0]?.time ?? entry.time)).join("\n"),
      ];
    },
  );

  for (const [verb, description] of Object.entries({
    cancel: "cancel it, with its runs, tasks and descendants",
    pause: "start no more steps",
  })) {
    add(`${verb} <id>`, description, (remote, { reason }, id = "") =>
      control(remote, "POST", path`/executions/${id}/${verb}`, { body: { reason } }),
    ).option("--reason <text>", "for the history");
  }
  add("resume <id>", "carry on after a pause", (remote, _flags, id = "") =>
    control(remote, "POST", path`/executions/${id}/resume`, {}),
  );

  add("retry <id>", "carry on from the failed step", (remote, { force }, id = "") =>
    control(remote, "POST", path`/executions/${id}/retry`, { body: { force } }),
  ).option("--force", FORCE);

  add(
    "skip <id> <step>",
    "skip a step that is open, yet to come, or failed",
    (remote, { reason, force }, id = "", step = "") =>
      control(remote, "POST", path`/executions/${id}/steps/${step}/skip`, { body: { reason, force } }),
  )
    .option("--reason <text>", "for the history")
    .option("--force", FORCE);

  add(
    "supply <id> <step> <output>",
    `complete a step with an output of your own: ${JSON_INPUT}`,
    async (remote, _flags, id = "", step = "", output = "") =>
      control(remote, "POST", path`/executions/${id}/steps/${step}/supply`, {
        body: { output: await readJsonInput(output, "The output", remote.limits) },
      }),
  );

  add(
    "signal <id> <name> [body]",
    `send a signal; its body is ${JSON_INPUT}`,
    async (remote, { idempotencyKey }, id = "", name = "", body = "null") =>
      control(remote, "POST", path`/executions/${id}/signals/${name}`, {
        body: await readJsonInput(body, "The body", remote.limits),
        headers: idempotencyKey ? { "Idempotency-Key": idempotencyKey } : {},
      }),
  ).option("--idempotency-key <key>", "makes it safe to repeat this command");

  add(
    "set <id> <values>",
    `set keys of the context from ${JSON_INPUT}`,
    async (remote, _flags, id = "", values = "") =>
      control(remote, "PATCH", path`/executions/${id}/context`, {
        body: await readJsonInput(values, "The values", remote.limits),
      }),
  );

  add(
    "add-steps <id> <file>",
    "add the steps listed in a YAML or JSON file",
    async (remote, _flags, id = "", file = "") =>
      control(remote, "POST", path`/executions/${id}/steps`, { body: await stepsIn(file, remote) }),
  );
}

async function stepsIn(file: string, { limits }: Remote): Promise<Json> {
  const reading = readDocument(await readUserFile(file), limits);
  if ("document" in reading) return reading.document.value;
  throw new StartupError(reading.errors.map((error) => formatDiagnostic(file, error)).join("\n"));
}

function timeFrom(written: string | undefined): string | undefined {
  const ms = parseDuration(written ?? "");
  return ms === undefined ? written : formatTime(Date.now() + ms);
}

async function ended(remote: Remote, first: ExecutionView): Promise<ExecutionView> {
  let execution = first;
  // The first wait is short, so that a missing worker is mentioned soon and a prompt one is not.
  for (let seconds = 2, told = false; !execution.endedAt; seconds = 60) {
    const headers = { Prefer: `wait=${seconds}` };
    execution = await remote.call("GET", path`/executions/${first.id}`, { headers });
    if (execution.waitingForWorker && !told) console.error(`The execution has no worker yet: ${NO_WORKER}.`);
    told = execution.waitingForWorker;
  }
  process.exitCode = execution.status === "completed" ? 0 : 1;
  return execution;
}

function shown(execution: ExecutionView): Shown {
  const { id, workflow, version, status, ending, correlationId, parent, output, error, steps } = execution;
  const head = fields({
    id,
    workflow: `${workflow}@${version}`,
    status: ending ? `${status}, and then ${ending}` : status,
    worker: execution.waitingForWorker ? NO_WORKER : execution.worker?.name,
    correlationId,
    parent: parent?.executionId,
    output,
    error: error && `${error.code}: ${error.message}`,
  });
  const rows = steps.map((step) => [
    ...[step.id, step.action ?? step.workflow ?? step.kind, step.status, String(step.attempts)],
    cell(
      step.taskId
        ? `task ${step.taskId}`
        : step.signal
          ? `signal ${step.signal}`
          : (step.error?.message ?? step.wakeAt ?? step.output),
    ),
  ]);
  if (rows.length === 0) return [execution, head];
  return [execution, `${head}\n\n${table([["STEP", "DOES", "STATUS", "ATTEMPTS", "DETAIL"], ...rows])}`];
}
