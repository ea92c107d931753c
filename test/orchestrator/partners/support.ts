import { randomUUID } from "node:crypto";
import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { request } from "undici";
import { expect, onTestFinished } from "vitest";
import { command, eventFor, eventually, standIn } from "../../support/index.ts";
import { EVENTS } from "../support.ts";

export const SUBSCRIPTIONS = "/api/v1/subscriptions";
export const DELIVERIES = "/api/v1/deliveries";
export const FEED = "/api/v1/events";

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** Posts an event as an outside system would, and returns it. */
export async function publish(api, data, overrides = {}) {
  const about = command("shop.order", null, { tenant: overrides.tenant ?? "default" });
  const event = eventFor(
    about,
    "",
    {},
    { type: "shop.order.placed", runId: randomUUID(), data, ...overrides },
  );
  const reply = await api.post(EVENTS, event);
  expect(reply.status, reply.text).toBe(200);
  return event;
}

/** A subscription, and the stand-in that it points to. */
export async function partner(api, options = {}, answer = undefined) {
  const { url, requests } = await standIn(answer);
  const reply = await api.post(SUBSCRIPTIONS, { url, ...options });
  expect(reply.status, reply.text).toBe(201);
  const { id } = reply.body;
  return {
    ...reply.body,
    path: `${SUBSCRIPTIONS}/${id}`,
    requests,
    data: () => requests.map(({ body }) => body.data).sort((a, b) => a - b),
    deliveries: async (query = "") =>
      (await api.get(`${DELIVERIES}?subscriptionId=${id}&${query}`)).body.items,
    received: (count) =>
      eventually(() => {
        expect(requests).toHaveLength(count);
        return requests;
      }),
  };
}

/** An open event stream, and what has come over it. */
export async function listen(api, query = "", headers = {}) {
  const response = await request(`${api.url}${FEED}/stream?${query}`, { headers, bodyTimeout: 0 });
  expect([response.statusCode, response.headers["content-type"]]).toEqual([200, "text/event-stream"]);
  const stream = { frames: [], events: [], ended: false, close: () => void response.body.destroy() };
  let rest = "";
  response.body.setEncoding("utf8").on("data", (text) => {
    const blocks = (rest + text).split("\n\n");
    rest = blocks.pop();
    for (const block of blocks) {
      const frame = Object.fromEntries(block.split("\n").map((line) => /^(\w*): (.*)$/s.exec(line).slice(1)));
      stream.frames.push(frame);
      if (frame.data && !frame.event) stream.events.push({ ...JSON.parse(frame.data), cursor: frame.id });
    }
  });
  response.body.on("error", () => {});
  response.body.on("end", () => {
    stream.ended = true;
  });
  onTestFinished(stream.close);
  return stream;
}

/** The tokens of a running server, as `waybill token` reaches them. */
export async function tokensOf({ storage }) {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(
    ["orchestrator"],
    "tool",
    { ...defaultSettings(), ...storage.settings },
    platform,
  );
  onTestFinished(() => closeStores(stores));
  return new Tokens([stores.orchestrator], platform);
}
