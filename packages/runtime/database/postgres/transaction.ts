import type { Client } from "pg";
import type { Write } from "../database.ts";
import type { Query, Statement } from "../sql.ts";
import { batchQuery, learnTypes, translate } from "./statements.ts";

interface Batch {
  statement: Statement;
  queries: Query[];
}

/**
 * Commits a group in two round trips, however many writes it holds: all the guards, then all that
 * follows the guards that held. Each statement runs once, over arrays. Needs a pipelining client.
 */
export async function commitGroup(client: Client, writes: Write[]): Promise<boolean[]> {
  const statements = new Set<Statement>();
  for (const { guard, queries = [] } of writes)
    for (const query of guard ? [guard, ...queries] : queries) statements.add(query.statement);
  for (const statement of statements) if (!translate(statement).batches) await learnTypes(client, statement);

  const held = new Set<Query>();
  // A copy of each, because two writes may share one query and only one of them can win with it.
  const guards = writes.map(({ guard }) => guard && { ...guard });
  const opening = inOnePacket(client, () => [
    client.query("BEGIN"),
    ...batchesOf(guards.filter((guard) => guard !== undefined))
      .flatMap(withDistinctKeys)
      .map(async (batch) => {
        for (const query of await runGuards(client, batch)) held.add(query);
      }),
  ]);
  const verdicts = (): boolean[] => guards.map((guard) => !guard || held.has(guard));
  if (writes.some(({ guard, queries }) => guard && queries?.length)) await Promise.all(opening);

  const passed = verdicts();
  const followers = batchesOf(writes.flatMap(({ queries = [] }, index) => (passed[index] ? queries : [])));
  // If a statement fails, the server turns the COMMIT behind it into a rollback.
  const closing = inOnePacket(client, () => [
    ...followers.map(({ statement, queries }) => client.query(batchQuery(statement, queries, "follower"))),
    client.query("COMMIT"),
  ]);
  await Promise.all([...opening, ...closing]);
  return verdicts();
}

/** Left alone, the driver makes a system call for each query, and each one wakes the server. */
function inOnePacket<Sent>({ connection: { stream } }: Client, send: () => Sent): Sent {
  stream.cork();
  try {
    return send();
  } finally {
    stream.uncork();
  }
}

async function runGuards(client: Client, { statement, queries }: Batch): Promise<Query[]> {
  const { inserts, key } = translate(statement);
  const { rows } = await client.query<{ key: unknown }>(batchQuery(statement, queries, "guard"));
  const changed = new Set(rows.map((row) => row.key));
  return queries.filter(({ params }, index) => changed.has(inserts ? params[key] : index + 1));
}

/** In the same order on every replica, statements and rows alike, so that their locks rarely cross. */
function batchesOf(queries: Query[]): Batch[] {
  const byStatement = new Map<Statement, Query[]>();
  for (const query of queries) {
    const batch = byStatement.get(query.statement);
    if (batch) batch.push(query);
    else byStatement.set(query.statement, [query]);
  }
  return [...byStatement]
    .sort(([a], [b]) => compare(a.text, b.text))
    .map(([statement, unsorted]) => {
      const { key } = translate(statement);
      return { statement, queries: unsorted.sort((a, b) => compare(a.params[key], b.params[key])) };
    });
}

/** One statement changes a row once, and reports an insert by its key. So a repeated key waits for the next. */
function withDistinctKeys({ statement, queries }: Batch): Batch[] {
  const { key } = translate(statement);
  const rounds: Query[][] = [];
  let round = 0;
  for (const [index, query] of queries.entries()) {
    round = index > 0 && queries[index - 1]?.params[key] === query.params[key] ? round + 1 : 0;
    rounds[round] ??= [];
    rounds[round]?.push(query);
  }
  return rounds.map((distinct) => ({ statement, queries: distinct }));
}

function compare(a: unknown, b: unknown): number {
  return a === b ? 0 : String(a) < String(b) ? -1 : 1;
}
