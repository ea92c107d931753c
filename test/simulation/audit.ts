import { isDeepStrictEqual } from "node:util";
import { canonicalJson } from "@waybill/protocol";
import { sql } from "@waybill/runtime";
import { toRun } from "../../services/executor/store/rows.ts";
import { foldHistory } from "../../services/orchestrator/engine/fold.ts";
import { readHistory } from "../../services/orchestrator/store/history.ts";
import { loadState } from "../../services/orchestrator/store/state.ts";

const allRuns = sql("SELECT * FROM orchestrator_runs ORDER BY run_id");
const allEvents = sql("SELECT * FROM orchestrator_outbox WHERE kind = 'event'");
const allReceived = sql("SELECT event_id FROM received_events");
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
  const states = [];
  for (const id of executionIds) states.push(await auditExecution(id, runs, stores.orchestrator, check));
  return { runs, states };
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
  const { state } = await loadState(db, id);
  const folded = foldHistory(history);
  check(
    history.every(({ seq }, index) => seq === index + 1),
    `the history of ${id} has a gap`,
  );
  check(
    isDeepStrictEqual([folded.execution, folded.steps()], [state.execution, state.steps()]),
    `the history of ${id} does not fold to its stored state`,
  );
  const ends = history.filter(({ type }) => /^execution\.(completed|failed|cancelled)/.test(type));
  check(
    ends.length === 1 && ends[0] === history.at(-1),
    `execution ${id} did not end once, at its last entry`,
  );

  const finished = new Set();
  for (const { type, stepId } of history) {
    check(!finished.has(stepId), `step ${stepId} of ${id} has ${type} after it finished`);
    if (/^step\.(completed|failed|skipped|cancelled)/.test(type)) finished.add(stepId);
  }

  const sent = new Set(history.map(({ data }) => data.commandId));
  const own = runs.filter(({ command }) => command.labels?.executionId === id);
  for (const { command } of own)
    check(sent.has(command.id), `command ${command.id} ran, but is in no history`);
  for (const step of state.steps().values()) {
    if (step.status !== "completed" || !step.commandId) continue;
    const outcome = own.find(({ command }) => command.id === step.commandId)?.outcome;
    check(
      isDeepStrictEqual(outcome, { status: "succeeded", result: step.output }),
      `step ${step.id} of ${id} disagrees with its run`,
    );
  }
  return state;
}
