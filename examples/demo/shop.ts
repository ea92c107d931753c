import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout as pause } from "node:timers/promises";
import { serve } from "@hono/node-server";
import { Hono } from "hono";

export interface Shop {
  url: string;
  close(): void;
}

/** A shop on loopback whose payments fail twice, and whose warehouse reports back by callback. */
export async function openShop(): Promise<Shop> {
  let outages = 2;
  const app = new Hono()
    .get("/orders/:id", (c) => c.json({ id: c.req.param("id"), total: 42.5, gift: false }))
    .post("/charges", (c) =>
      outages-- > 0 ? c.json({ error: "try later" }, 503) : c.json({ id: "ch_1" }, 201),
    )
    .post("/shipments", (c) => {
      void ship(c.req.header("Waybill-Heartbeat-Url") ?? "", c.req.header("Waybill-Completion-Url") ?? "");
      return c.json({ accepted: true }, 202);
    });
  const server = serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 });
  await once(server, "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() };
}

async function ship(heartbeatUrl: string, completionUrl: string): Promise<void> {
  const report = (url: string, body: object): Promise<Response> =>
    fetch(url, { method: "POST", body: JSON.stringify(body) });
  for (const phase of ["picking", "packing"]) {
    await pause(250);
    await report(heartbeatUrl, { phase });
  }
  await report(completionUrl, { status: "succeeded", result: { tracking: "PARCEL-7" } });
}
