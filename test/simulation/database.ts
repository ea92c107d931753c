import { notifyCommitted, storeUnavailable } from "@waybill/runtime";

/**
 * One process's view of a real in-memory store. Calls take time, may fail before or after they take
 * effect, and the process may die right after any commit, before it has heard of it.
 */
export function faultyDatabase(world, process, service) {
  const { random, faults, shared } = world;
  const store = world.stores[service];
  const lag = () => process.sleep(shared ? random.between(0, 4) : 0);
  const mayFail = (when) => {
    if (faults.strike("commit")) throw storeUnavailable(`simulated failure ${when}`);
  };
  const bare = (query) => query && { statement: world.sabotage(query.statement), params: query.params };

  async function write(apply) {
    await lag();
    mayFail("before the commit");
    const result = await apply();
    if (faults.strike("crash")) process.crash();
    else if (shared && faults.strike("freeze")) process.freeze();
    // SQLite answers in the same turn in which it commits.
    if (shared || !process.alive) await lag();
    mayFail("after the commit");
    return result;
  }

  return {
    replicas: shared ? replicaHints(world, process, service) : undefined,
    async read(query) {
      if (shared || !process.alive) await lag();
      if (shared) mayFail("of a read");
      const rows = await store.read(bare(query));
      if (shared) await lag();
      return rows;
    },
    async commit(change) {
      const held = await write(() =>
        store.commit({ guard: bare(change.guard), queries: change.queries?.map(bare) }),
      );
      if (held) notifyCommitted(change);
      return held;
    },
    change: (query) =>
      write(async () => {
        const rows = await store.change(bare(query));
        for (const row of rows) if (row.recoveries) world.witness.claimed(row.runId, process.name);
        return rows;
      }),
  };
}

function replicaHints(world, process, service) {
  return {
    listen: (topic, listener) => process.listeners.push({ service, topic, listener }),
    announce(topic, key) {
      for (const other of world.processes.filter((candidate) => candidate !== process)) {
        for (const entry of other.listeners) {
          if (entry.service !== service || entry.topic !== topic || world.faults.strike("drop")) continue;
          other.clock.after(world.random.between(1, 20), () => entry.listener(key));
        }
      }
    },
  };
}
