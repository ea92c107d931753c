import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import type { Client } from "../harness/client.ts";
import { driver } from "../harness/measure.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { median, percentile } from "../harness/statistics.ts";
import type { Probe, Subject } from "../harness/workload.ts";
import { commandsFor } from "../systems/commands.ts";
import { startWaybill } from "../systems/waybill.ts";

type Key = "p50Ms" | "p99Ms";

const EXTERNAL = commandsFor("core.external");
const TIMEOUT_MS = 30_000;

interface Delivery {
  at: number;
  body: string;
  headers: Record<string, string>;
}

/** The partner lives in this process, so that both ends are timed by one clock. It emits each delivery by run id. */
async function startPartner(sandbox: Sandbox): Promise<{ url: string; deliveries: EventEmitter }> {
  const deliveries = new EventEmitter().setMaxListeners(0);
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const at = performance.now();
    response.writeHead(204).end();
    deliveries.emit(JSON.parse(body).runId, { at, body, headers: request.headers });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  sandbox.defer(async () => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, deliveries };
}

async function startJob(client: Client): Promise<{ runId: string; completionUrl: string }> {
  return JSON.parse(
    await client.post(EXTERNAL.path, EXTERNAL.envelope(randomUUID(), '{"heartbeatTimeout":600}')),
  );
}

function subject(name: string, description: string, alone: boolean): Subject<Key> {
  return {
    name,
    description,
    async observe(sandbox, { size, inFlight }) {
      const { url, deliveries } = await startPartner(sandbox);
      const client = await startWaybill(sandbox);
      const { secret } = JSON.parse(await client.post("/api/v1/subscriptions", JSON.stringify({ url })));
      const webhook = new Webhook(secret);

      const latencies: number[] = [];
      const drive = driver({
        async perform(serial) {
          const { runId, completionUrl } = await startJob(client);
          const completion = JSON.stringify({ status: "succeeded", result: { serial } });
          const sentAt = performance.now();
          const [[{ at, body, headers }]] = await Promise.all([
            once(deliveries, runId, { signal: AbortSignal.timeout(TIMEOUT_MS) }) as Promise<[Delivery]>,
            client.post(completionUrl.slice(client.url.length), completion),
          ]);
          const event = webhook.verify(body, headers) as { data: { output: unknown } };
          assert.deepEqual(event.data.output, { serial });
          latencies.push(at - sentAt);
        },
      });
      await drive(Math.ceil(size / 4), inFlight);
      latencies.length = 0;
      await (alone ? drive(Math.ceil(size / 4), 1) : drive(size, inFlight));
      return { p50Ms: median(latencies), p99Ms: percentile(latencies, 99) };
    },
  };
}

export const callbacks: Probe<Key> = {
  name: "callbacks",
  description:
    "from sending the completion of a `core.external` job until a subscribed partner has its signed event, with `serve` on SQLite",
  size: 2000,
  columns: { p50Ms: { title: "p50 ms", decimals: 1 }, p99Ms: { title: "p99 ms", decimals: 1 } },
  systems: [
    subject("alone", "one job at a time", true),
    subject(
      "loaded",
      "as many jobs at once as `--in-flight` says, each replaced when it is delivered",
      false,
    ),
  ],
};
