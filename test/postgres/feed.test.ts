import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { FEED, listen, partner, publish, range } from "../orchestrator/partners/support.ts";
import { eventually, newStorage, serve } from "../support/index.ts";

test("20 writers commit out of id order, and no reader misses or repeats an event", async () => {
  const storage = await newStorage();
  const replicas = [];
  for (const _ of range(1, 4)) replicas.push(await serve({}, { storage, services: ["orchestrator"] }));
  const [held, ...free] = replicas;
  const stream = await listen(free[0]);
  const { requests } = await partner(free[1]);

  // One commit waits on a lock, holding the lowest id of all, while hundreds of later ones pass it.
  const admin = new pg.Client(storage.settings.databaseUrl);
  await admin.connect();
  onTestFinished(() => admin.end());
  const { rows } = await admin.query("SELECT schemaname FROM pg_tables WHERE tablename = 'feed_queue'");
  await admin.query(`
    CREATE FUNCTION public.stall() RETURNS trigger LANGUAGE plpgsql AS
      $$ BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END $$;
    CREATE TRIGGER stall AFTER INSERT ON ${rows[0].schemaname}.feed_queue
      FOR EACH ROW WHEN (NEW.type = 'late') EXECUTE FUNCTION public.stall();
    SELECT pg_advisory_lock(7)`);
  const late = publish(held, 0, { type: "late" });
  const waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND objid = 7 AND NOT granted";
  await expect.poll(async () => (await admin.query(waiting)).rowCount).toBe(1);

  const paged = [];
  const readUntil = async (count) => {
    for (let turn = 0; paged.length < count; turn++) {
      const { body } = await free[turn % 3].get(`${FEED}?limit=37&after=${paged.at(-1)?.cursor ?? 0}`);
      paged.push(...body.items);
    }
  };
  const writers = range(0, 19).map(async (writer) => {
    for (const n of range(1, 15)) await publish(free[writer % 3], writer * 15 + n);
  });
  await Promise.all([...writers, readUntil(300)]);
  await admin.query("SELECT pg_advisory_unlock(7)");
  await late;
  await readUntil(301);

  expect(paged.map(({ cursor }) => Number(cursor))).toEqual(range(1, 301));
  expect(paged.at(-1).type).toBe("late");
  expect(new Set(paged.map(({ data }) => data))).toEqual(new Set(range(0, 300)));
  await eventually(() => expect(stream.events).toEqual(paged));
  await eventually(() => expect(new Set(requests.map(({ body }) => body.data)).size).toBe(301));
  expect((await held.get("/api/v1/deliveries?limit=1000")).body.items).toHaveLength(301);
});
