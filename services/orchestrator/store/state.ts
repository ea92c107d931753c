import { type Database, toTextColumn } from "@waybill/runtime";
import { apply, foldHistory } from "../engine/fold/fold.ts";
import type { State } from "../engine/state.ts";
import { historyRows, readHistory, toEntry } from "./history.ts";

export interface Loaded {
  state: State;
  /** Of the stored JSON, as a measure of the memory that the state takes. */
  characters: number;
}

/** One read, so the state is that of one moment. */
export async function loadState(db: Database, executionId: string): Promise<Loaded | undefined> {
  const rows = await historyRows(db, toTextColumn(executionId), 0);
  if (rows.length === 0) return undefined;
  return {
    state: foldHistory(rows.map(toEntry)),
    characters: rows.reduce((sum, { data }) => sum + data.length, 0),
  };
}

/** Applies what others have added to the history since the state was read. Says whether there was any. */
export async function catchUp(db: Database, state: State): Promise<boolean> {
  const entries = await readHistory(db, state.execution.id, state.execution.seq);
  for (const entry of entries) apply(state, entry);
  return entries.length > 0;
}
