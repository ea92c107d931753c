import { isDeepStrictEqual } from "node:util";
import { insist, listAll, until } from "./calls.ts";
import { auditCode } from "./code-audit.ts";

/** Waits until nothing is open, redriving dead letters as an operator would. */
export async function settle({ executors, orchestrators }) {
  const isEmpty = async (replicas, path) =>
    (await insist(replicas, "GET", `/api/v1/${path}&limit=1`)).body.items.length === 0;
  let redriven = 0;
  const quiet = async () => {
    redriven += (await insist(executors, "POST", "/api/v1/outbox/redrive")).body.redriven;
    return (
      (await isEmpty(orchestrators, "executions?status=pending")) &&
      (await isEmpty(orchestrators, "executions?status=running")) &&
      (await isEmpty(orchestrators, "executions?status=waiting")) &&
      (await isEmpty(executors, "orchestrator/runs?status=RUNNING")) &&
      (await isEmpty(executors, "outbox?status=pending")) &&
      (await isEmpty(executors, "outbox?status=dead"))
    );
  };
  await until("all work has ended", quiet, 500);
  return redriven;
}

/** Uses only the public API and what the outside world and the workers recorded. */
export async function audit(cluster, load) {
  const { executors, orchestrators, workers, outside } = cluster;
  const findings = [];
  const check = (holds, text) => holds || findings.push(text);
  const runs = await listAll(executors, "/api/v1/orchestrator/runs");
  const runsByCommand = new Map(runs.map((run) => [run.commandId, run]));
  check(runsByCommand.size === runs.length, "a command has two runs");

  for (const [id, { runId, action, input, told }] of load.commands) {
    const run = runsByCommand.get(id);
    check(run?.runId === runId, `${id} was acknowledged as run ${runId}, which is lost`);
    if (!run) continue;
    const events = [...(outside.events.get(runId) ?? [])].map(JSON.parse);
    check(events.length === 1 && events[0].id === run.eventId, `${id} has ${events.length} distinct events`);
    const endings = new Set([
      ...told,
      run.status.toLowerCase(),
      ...events.map(({ type }) => type.split(".").at(-1)),
    ]);
    check(endings.size === 1, `${id} has the outcomes ${[...endings]}`);

    const effects = outside.effects.get(id) ?? 0;
    const right =
      action === "http.post"
        ? effects === 1 || (effects === 0 && run.status === "FAILED")
        : run.status === "SUCCEEDED"
          ? isDeepStrictEqual(run.result, input)
          : action === "core.external";
    check(
      right,
      `${id} ended ${run.status} with ${JSON.stringify(run.result ?? run.error)} and ${effects} effects`,
    );
  }

  const executions = new Map(
    (await listAll(orchestrators, "/api/v1/executions")).map((execution) => [execution.id, execution]),
  );
  check(
    executions.size === load.executions.size,
    `${load.executions.size} starts made ${executions.size} executions`,
  );
  for (const [id, { expected }] of load.executions) {
    const { status, output } = executions.get(id) ?? { status: "lost" };
    check(
      status === "completed" && output === expected,
      `execution ${id} is ${status} with ${JSON.stringify(output)}`,
    );
  }
  const received = await listAll(orchestrators, "/api/v1/stepflow/events");
  const stepRuns = runs.length - load.commands.size;
  const calls = [...load.executions.values()].reduce((sum, { actions }) => sum + actions, 0);
  check(stepRuns === calls, `executions with ${calls} actions made ${stepRuns} runs`);
  check(
    received.length === stepRuns && new Set(received.map(({ runId }) => runId)).size === stepRuns,
    `${stepRuns} step runs sent ${received.length} events`,
  );
  const code = await auditCode(cluster, load.executions, check);
  for (const { name, deaths } of [...executors, ...orchestrators, ...workers])
    check(deaths === 0, `${name} exited by itself`);

  return {
    findings,
    code,
    runs: runs.length,
    interrupted: runs.filter(({ error }) => error?.code === "INTERRUPTED").length,
  };
}
