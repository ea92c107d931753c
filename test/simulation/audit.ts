import { isDeepStrictEqual } from "node:util";
import { canonicalJson } from "@waybill/protocol";
import { sql } from "@waybill/runtime";
import { toRun } from "../../services/executor/store/rows.ts";
import { foldHistory } from "../../services/orchestrator/engine/fold/fold.ts";
import { ENDINGS } from "../../services/orchestrator/engine/history.ts";
import { findExecution } from "../../services/orchestrator/store/executions.ts";
import { readHistory } from "../../services/orchestrator/store/history.ts";
import { taskViewOf } from "../../services/orchestrator/tasks/views.ts";
import { codeFaults } from "./code-audit.ts";
import { historyFaults } from "./history-faults.ts";
import { SHAPED } from "./workflows.ts";

const allRuns = sql("SELECT * FROM orchestrator_runs ORDER BY run_id");
const allEvents = sql("SELECT * FROM orchestrator_outbox WHERE kind = 'event'");
const allReceived = sql("SELECT event_id FROM received_events");
const tasksOf = sql("SELECT task FROM tasks WHERE execution_id = :id");
const leftovers = sql(`
  SELECT execution_id FROM waits UNION ALL SELECT execution_id FROM slots UNION ALL SELECT execution_id FROM slot_queue
  UNION ALL SELECT execution_id FROM work`);
const allExecutions = sql("SELECT id FROM executions ORDER BY id");

/** Compares the stores, once all is quiet, with what the outside world was told. */
export async function audit({ stores, witness }) {
  const check = (holds, text) => holds || witness.violation(text);
  const runs = (await stores.executor.read(allRuns({}))).map(toRun);
  const executionIds = (await stores.orchestrator.read(allExecutions({}))).map(({ id }) => id);
  for (const id of witness.acknowledgedRuns)
    check(
      runs.some(({ runId }) => runId === id),
      `acknowledged run ${id} is lost`,
    );
  for (const id of witness.acknowledgedExecutions)
    check(executionIds.includes(id), `acknowledged execution ${id} is lost`);
  await auditRuns(runs, stores, witness, check);
  const executions = [];
  for (const id of executionIds) executions.push(await auditExecution(id, runs, stores.orchestrator, check));
  for (const { state, history } of executions) {
    const { id } = state.execution;
    for (const fault of codeFaults(id, history, witness.code)) check(false, `execution ${id}: ${fault}`);
  }
  auditSupplies(executions, witness, check);
  auditConcurrency(executions, check);
  for (const { executionId } of await stores.orchestrator.read(leftovers({})))
    check(false, `${executionId} has ended, but still waits or holds a slot`);
  const causes = executions.map(
    ({ state: { execution } }) =>
      execution.origin?.command.id ?? execution.idempotencyKey ?? JSON.stringify(execution.input),
  );
  check(new Set(causes).size === causes.length, "one start, command or tick made two executions");
  return { runs, states: executions.map(({ state }) => state) };
}

async function auditRuns(runs, stores, witness, check) {
  const events = await stores.executor.read(allEvents({}));
  const received = new Set((await stores.orchestrator.read(allReceived({}))).map(({ eventId }) => eventId));
  check(new Set(runs.map(({ command }) => command.id)).size === runs.length, "a command has two runs");
  for (const { runId, outcome, eventId } of runs) {
    const own = events.filter((event) => event.runId === runId);
    check(own.length === 1 && own[0].id === eventId, `run ${runId} has ${own.length} events`);
    check(received.has(eventId) || witness.events.has(runId), `the event of run ${runId} never arrived`);
    const told = witness.outcomes.get(runId);
    check(
      !told || told === canonicalJson(outcome),
      `run ${runId} was reported as ${told}, but is stored otherwise`,
    );
    const author = outcome.result?.by;
    const holder = witness.holders.get(runId) ?? author;
    check(
      !author || author === holder,
      `run ${runId} holds the result of ${author}, written after ${holder} took it over`,
    );
  }
}

async function auditExecution(id, runs, db, check) {
  const history = await readHistory(db, id, 0);
  check(
    history.every(({ seq }, index) => seq === index + 1),
    `the history of ${id} has a gap`,
  );
  const state = foldHistory(history);
  const tasks = [...state.tasks.all().values()].map((task) => taskViewOf(state.execution, task));
  const stored = [
    await findExecution(db, id),
    new Set((await db.read(tasksOf({ id }))).map(({ task }) => JSON.parse(task))),
  ];
  check(
    isDeepStrictEqual(stored, [state.execution, new Set(tasks)]),
    `the history of ${id} does not fold to its stored state`,
  );
  for (const fault of historyFaults(history)) check(false, `execution ${id}: ${fault}`);

  const sent = new Set(history.map(({ data }) => data.commandId));
  const own = runs.filter(({ command }) => command.labels?.executionId === id);
  for (const { command } of own)
    check(sent.has(command.id), `command ${command.id} ran, but is in no history`);
  for (const step of state.steps.all().values()) {
    const run = own.find(({ command }) => command.id === step.commandId);
    if (step.status !== "completed" || step.phase !== "work" || !run) continue;
    const { data } = history.findLast(({ type, stepId }) => type === "step.completed" && stepId === step.id);
    if (data.supplied) continue;
    const result = step.id.endsWith(SHAPED) ? step.output?.result : step.output;
    check(
      isDeepStrictEqual(run.outcome, { status: "succeeded", result }),
      `step ${step.id} of ${id} disagrees with its run`,
    );
  }
  return { state, history };
}

function auditSupplies(executions, witness, check) {
  for (const { executionId, stepId, output } of witness.acknowledgedSupplies) {
    const { history = [] } = executions.find(({ state }) => state.execution.id === executionId) ?? {};
    const stored = history.filter(
      (entry) =>
        entry.stepId === stepId && entry.data.supplied && isDeepStrictEqual(entry.data.output, output),
    );
    check(stored.length > 0, `the output supplied for ${stepId} of ${executionId} is lost`);
  }
}

/** No more executions of a key are ever between their release and their end than its limit. Clocks differ a little. */
function auditConcurrency(executions, check) {
  const spans = executions.flatMap(({ state: { execution }, history }) =>
    history
      .filter(({ type }) => execution.concurrency && type === "execution.released")
      .map(({ seq, time }) => ({
        ...execution.concurrency,
        from: time,
        to: history.find((entry) => entry.seq > seq && ENDINGS.has(entry.type)).time - 200,
      })),
  );
  for (const { queue, limit, from } of spans) {
    const running = spans.filter((span) => span.queue === queue && span.from <= from && from < span.to);
    check(running.length <= limit, `${running.length} executions ran at once under a limit of ${limit}`);
  }
}
