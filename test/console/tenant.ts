import { BOTH_SERVICES, closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { request } from "undici";
import { expect, onTestFinished } from "vitest";
import { eventually, serve, standIn } from "../support/index.ts";

export const ADMIN = "a-token-for-the-administrator";
export const V1 = "/api/v1";
export const NEVER = "0 0 29 2 *";

/** A server on which one failure makes a dead letter, or opens a breaker. */
export function strictServer(settings = {}, options = {}) {
  const strict = {
    outboxRetryMaxAttempts: 1,
    breakerThreshold: 1,
    breakerCooldown: 3_600_000,
    allowEnv: ["HOOK"],
  };
  return serve(
    { token: ADMIN, vaultPassphrase: "a passphrase for these tests", ...strict, ...settings },
    { env: { HOOK: "a secret for webhooks" }, ...options },
  );
}

export async function succeed(pending) {
  const reply = await pending;
  expect(reply.status, reply.text).toBeLessThan(300);
  return reply.body;
}

/** Gives the caller's tenant one of every kind of record, with `mark` in each, and waits until all is still. */
export async function populate(api, tenant, mark) {
  const post = (path, body) => succeed(api.post(V1 + path, body));
  const list = async (path) => (await succeed(api.get(V1 + path))).items;
  const first = (path) => eventually(async () => (await list(path))[0].id);
  const partner = await standIn(({ url }) => ({ status: url.endsWith("/job") ? 200 : 503 }));
  const url = `${partner.url}/${mark}`;
  const [name, correlationId, secret, worker] = ["flow", "order", "secret", "worker"].map(
    (kind) => `${mark}_${kind}`,
  );

  const subscription = await post("/subscriptions", {
    url,
    types: ["waybill.task.created"],
    description: mark,
  });
  const { id: execution } = await api.start(
    {
      name,
      description: mark,
      triggers: [{ webhook: { secret: "${{ env.HOOK }}", header: "X-Signature" } }],
      steps: [
        { id: "call", action: "http.get", with: { url }, onFailure: "ignore" },
        { id: "job", action: "core.external", with: { start: { method: "POST", url: `${url}/job` } } },
        { id: "ask", needs: ["call"], task: { title: `${mark}?`, options: ["yes"] } },
      ],
    },
    { input: { mark }, correlationId },
  );
  const { runId } = await api.step(execution, "job", { runId: expect.any(String) });
  const schedule = await post("/schedules", { workflow: name, cron: NEVER, input: { mark } });
  await succeed(api.send("PUT", `${V1}/secrets/${secret}`, { value: `${mark} is hidden` }));
  const { level } = await post("/code-workflows", { name: `${mark}_code` });
  const poll = {
    name: mark,
    workflows: [{ name: `${mark}_code`, level }],
    concurrency: 1,
    slots: 1,
    holding: [],
  };
  await post(`/workflows/${mark}_code/executions`, {});
  const [{ executionId, fence, seq }] = (
    await succeed(api.post(`${V1}/workers/${worker}/poll`, poll, { prefer: "wait=20" }))
  ).assignments;

  const [task, delivery] = [await first("/tasks"), await first("/deliveries?status=dead")];
  await expect.poll(() => list("/outbox?status=pending")).toEqual([]);
  await expect
    .poll(async () => (await list("/events?after=oldest")).map(({ type }) => type))
    .toContain("aionix.openact.action.failed");
  return {
    tenant,
    mark,
    name,
    correlationId,
    secret,
    worker,
    poll,
    execution,
    runId,
    task,
    delivery,
    url,
    subscription: subscription.id,
    schedule: schedule.id,
    held: { executionId, fence, seen: seq },
  };
}

/** Reads a stream as it comes, into `text`. */
export async function follow(url, headers) {
  const { statusCode: status, body } = await request(url, { headers });
  const stream = { status, text: "", ended: false };
  body.setEncoding("utf8").on("error", () => {});
  body.on("data", (text) => {
    stream.text += text;
  });
  body.on("close", () => {
    stream.ended = true;
  });
  onTestFinished(() => void body.destroy());
  return stream;
}

/** The console's hints. `heard()` gives the topics since the first frame, which is `offered`. */
export async function hintsOf(url, headers) {
  const stream = await follow(`${url}/console/changes`, headers);
  const frames = () => [...stream.text.matchAll(/^data: (.*)\n\n/gm)].map(([, topics]) => JSON.parse(topics));
  await expect.poll(() => frames().length).toBeGreaterThan(0);
  return Object.assign(stream, { offered: frames()[0], heard: () => frames().slice(1).flat() });
}

/** A new token, with a client and headers that hold it. */
export async function newHolder(api, tenant, scopes = ["*"], services = BOTH_SERVICES) {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(
    services,
    "tool",
    { ...defaultSettings(), ...api.storage.settings },
    platform,
  );
  onTestFinished(() => closeStores(stores));
  const tokens = new Tokens(Object.values(stores), platform);
  const { id, token } = await tokens.create({ tenant, scopes, name: "operator" });
  return {
    ...api.as(token),
    token,
    headers: { authorization: `Bearer ${token}` },
    revoke: () => tokens.revoke(id),
  };
}
