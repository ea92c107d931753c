import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/** The world outside Waybill: a receiver of events that can be made to flap, and a system that counts effects. */
export async function startOutside() {
  const outside = {
    flapping: false,
    /** Run id to the distinct bodies of its events. */
    events: new Map(),
    /** How often each effect was asked for. */
    effects: new Map(),
    repeats: 0,
  };
  const server = createServer(async (incoming, outgoing) => {
    const body = await text(incoming).catch(() => "");
    if (!body) return outgoing.destroy();
    if (incoming.url === "/effect") {
      outside.effects.set(body, (outside.effects.get(body) ?? 0) + 1);
      return outgoing.end();
    }
    const mood = outside.flapping ? Math.random() : 1;
    if (mood < 0.4) return outgoing.writeHead(503).end();
    if (mood < 0.6) return outgoing.destroy();
    const { runId } = JSON.parse(body);
    const bodies = outside.events.get(runId) ?? new Set();
    outside.repeats += Number(bodies.has(body));
    outside.events.set(runId, bodies.add(body));
    // Taken, but the sender never hears so.
    return mood < 0.8 ? outgoing.destroy() : outgoing.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  outside.url = `http://127.0.0.1:${server.address().port}`;
  outside.close = () => server.close().closeAllConnections();
  return outside;
}
