import { stringifyJson } from "@waybill/protocol";
import { type Database, fromJsonColumn, toTextColumn } from "@waybill/runtime";
import { apply, foldHistory } from "../engine/fold.ts";
import { State, type Step } from "../engine/state.ts";
import { executionById, toExecution } from "./executions.ts";
import { readHistory } from "./history.ts";
import { stepsOfExecution } from "./steps.ts";

export interface Loaded {
  state: State;
  /** Of the stored JSON, as a measure of the memory that the state takes. */
  characters: number;
}

/** An execution and its steps as they stood at one moment. */
export async function loadState(db: Database, executionId: string): Promise<Loaded | undefined> {
  const id = toTextColumn(executionId);
  const [row] = await db.read(executionById({ id }));
  if (!row) return undefined;
  const rows = await db.read(stepsOfExecution({ id }));
  const steps = rows.map(({ state }) => fromJsonColumn<Step>(state));
  const state = new State(toExecution(row));
  for (const step of steps) state.put(step);

  // A commit or a pruning may fall between the two reads. The history is one read, so it cannot be torn.
  const newest = steps.at(-1)?.seq ?? 0;
  if (newest > row.seq || rows.length === 0) return foldAfresh(db, id);
  return { state, characters: rows.reduce((sum, step) => sum + step.state.length, row.start.length) };
}

/** Applies what others have added to the history since the state was read. Says whether there was any. */
export async function catchUp(db: Database, state: State): Promise<boolean> {
  const entries = await readHistory(db, state.execution.id, state.execution.seq);
  for (const entry of entries) apply(state, entry);
  return entries.length > 0;
}

async function foldAfresh(db: Database, id: string): Promise<Loaded | undefined> {
  const entries = await readHistory(db, id, 0);
  return entries.length === 0
    ? undefined
    : { state: foldHistory(entries), characters: stringifyJson(entries).length };
}
