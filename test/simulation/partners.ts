import { parseJson } from "@waybill/protocol";
import { sql } from "@waybill/runtime";

const API = "http://orchestrator/api/v1";

const announced = sql(`
  SELECT execution_id || '.' || seq AS id FROM history
  WHERE type LIKE 'task.%' OR type IN (
    'execution.started', 'execution.paused', 'execution.resumed',
    'execution.completed', 'execution.failed', 'execution.cancelled')
  UNION ALL SELECT event_id FROM received_events`);

/**
 * A reader of the event feed, and a subscriber that often refuses. Returns what to do every second,
 * which gives the events that either is still owed: nothing is over until there are none.
 */
export function partners({ network, faults, random, stores, call, spawn }) {
  const positions = new Map();
  const delivered = new Set();
  let subscribedAt = Infinity;
  let reading = false;

  network.outsiders.set("partner", ({ body }) => {
    if (faults.strike("refuse")) return { status: 503, body: null };
    delivered.add(parseJson(body).id);
    return { status: 200, body: null };
  });

  async function subscribe() {
    const { body } = await call("POST", `${API}/subscriptions`, { url: "http://partner/events" });
    if (!body.cursor) throw new Error(`The subscription was refused: ${body.detail}`);
    subscribedAt = Number(body.cursor);
  }

  async function read() {
    reading = true;
    for (let more = true; more; ) {
      const { body } = await call(
        "GET",
        `${API}/events?after=${positions.size}&limit=${random.pick([2, 50])}`,
      );
      for (const { id, cursor } of body.items) {
        if (positions.has(id)) throw new Error(`the feed has ${id} twice`);
        if (Number(cursor) !== positions.size + 1) throw new Error(`the feed has a gap before ${cursor}`);
        positions.set(id, Number(cursor));
      }
      more = body.nextCursor !== null;
    }
    reading = false;
  }

  spawn(subscribe());
  return async () => {
    const events = await stores.orchestrator.read(announced({}));
    const unread = events.filter(({ id }) => !positions.has(id));
    if (unread.length > 0 && !reading) spawn(read());
    const unsent = events.filter(({ id }) => positions.get(id) > subscribedAt && !delivered.has(id));
    return [
      ...unread.map(({ id }) => ({ id, status: "not in the feed" })),
      ...unsent.map(({ id }) => ({ id, status: "not delivered to the subscriber" })),
    ];
  };
}
