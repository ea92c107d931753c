import { isDeepStrictEqual } from "node:util";
import { listAll } from "./calls.ts";

const RUN_STEPS = ["first", "quick", "slow", "next", "last"];
const STEPS = [...RUN_STEPS, "nap", "echo"];

/** Compares the histories of the code workflow with what the workers noted as they ran it. */
export async function auditCode({ orchestrators, journal, embedded }, executions, check) {
  const lines = journal.read();
  const notes = notesByStep(lines, check);
  let takeovers = 0;
  for (const [id, { workflow }] of executions) {
    if (workflow !== "tally") continue;
    const history = await listAll(orchestrators, `/api/v1/executions/${id}/history`);
    takeovers += history.filter(({ type }) => type === "worker.lost").length;
    for (const step of STEPS) {
      const name = `step ${step} of ${id}`;
      const stored = history.filter(({ type, stepId }) => type === "step.completed" && stepId === step);
      check(stored.length === 1, `${name} has ${stored.length} stored outcomes`);
      if (stored.length === 1 && RUN_STEPS.includes(step))
        auditStep(name, stored[0].data.output, notes.get(name) ?? { ran: [], given: [] }, check);
    }
  }
  const runs = lines.filter(({ event }) => event === "ran");
  return {
    takeovers,
    repeated: [...notes.values()].filter(({ ran }) => ran.length > 1).length,
    ran: runs.length,
    embedded: runs.filter(({ worker }) => worker.startsWith(embedded.name)).length,
  };
}

function notesByStep(lines, check) {
  const notes = new Map();
  /** A worker may be frozen just after it checked its lease, so its first act on waking proves nothing. */
  const waking = new Set();
  for (const line of lines) {
    const { event, worker, id, stepId } = line;
    if (event === "waking") {
      waking.add(worker);
      continue;
    }
    const name = `step ${stepId} of ${id}`;
    const own = notes.get(name) ?? { ran: [], given: [] };
    const excused = waking.delete(worker);
    if (event === "ran" && !excused)
      check(own.given.length === 0, `${worker} ran ${name} after its outcome was given to the function`);
    own[event].push(line);
    notes.set(name, own);
  }
  return notes;
}

function auditStep(name, stored, { ran, given }, check) {
  check(
    ran.some(({ mark }) => mark === stored?.mark),
    `${name} has an outcome that no run of it returned`,
  );
  check(
    given.length > 0 && given.every(({ output }) => isDeepStrictEqual(output, stored)),
    `${name} is stored as ${JSON.stringify(stored)}, but was given as ${JSON.stringify(given.map(({ output }) => output))}`,
  );
  check(
    new Set(ran.map(({ idempotencyKey }) => idempotencyKey)).size <= 1,
    `${name} had two idempotency keys`,
  );
}
