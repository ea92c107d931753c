import { once } from "node:events";
import {
  buildCommand,
  ExternalJob,
  NonRetryableError,
  VerificationError,
  verifyEvent,
  Waybill,
} from "@waybill/sdk";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { serve, standIn } from "../support/index.ts";

async function open() {
  const token = "a-token-for-this-test";
  const waybill = await Waybill.connect({ url: (await serve({ token })).url, token });
  onTestFinished(() => waybill.close());
  const execute = (options) => {
    const command = buildCommand(options);
    return waybill.api.executeAction({ trn: command.target, body: command });
  };
  return { api: waybill.api, execute };
}

test("an external job reports progress and its end, and is told when to stop", async () => {
  const { api, execute } = await open();
  const system = await standIn();
  const newJob = async () => {
    const { runId } = await execute({ action: "core.external", input: { start: { url: system.url } } });
    const start = () =>
      system.requests.find(({ headers }) => headers["waybill-completion-url"].includes(runId));
    await expect.poll(start).toBeDefined();
    const job = ExternalJob.fromHeaders(start().headers, { heartbeatEvery: 10 });
    return { job, runId, run: () => api.getRun({ runId }) };
  };

  const good = await newJob();
  const ending = await good.job.run(async ({ report }) => {
    report({ phase: "encoding", progress: 0.5 });
    await expect.poll(good.run).toMatchObject({ phase: "encoding", progress: 0.5 });
    return { frames: 9 };
  });
  expect([ending, (await good.run()).result]).toEqual(["succeeded", { frames: 9 }]);
  expect([
    await good.job.succeed({ frames: 9 }),
    await good.job.fail("no"),
    await good.job.heartbeat(),
  ]).toEqual(["accepted", "late", "stop"]);

  const bad = await newJob();
  expect(await bad.job.run(() => Promise.reject(new NonRetryableError("Corrupt", { code: "CORRUPT" })))).toBe(
    "failed",
  );
  expect((await bad.run()).error).toEqual({ code: "CORRUPT", message: "Corrupt", retryable: false });

  const { job, runId } = await newJob();
  const forged = new ExternalJob({ ...job.urls, completionUrl: `${job.urls.completionUrl}x` });
  await expect(forged.succeed()).rejects.toMatchObject({ status: 401 });
  const working = job.run(({ signal }) => once(signal, "abort"));
  await api.cancelRun({ runId });
  expect(await working).toBe("stopped");
  expect(() => ExternalJob.fromHeaders(new Headers())).toThrow("Waybill-Completion-Url");
});

test("a completion outlasts an outage, and its error does not show the secret", async () => {
  let failures = 3;
  const gateway = await standIn(() => (failures-- > 0 ? { status: 503, body: "down" } : { body: {} }));
  const urls = {
    completionUrl: `${gateway.url}/c?token=hidden`,
    heartbeatUrl: `${gateway.url}/h?token=hidden`,
  };
  expect(await new ExternalJob(urls).heartbeat()).toBe("continue");
  expect(await new ExternalJob(urls).succeed(1)).toBe("accepted");
  expect(gateway.requests.slice(1).map(({ body }) => body)).toEqual(
    Array(3).fill({ status: "succeeded", result: 1 }),
  );
  failures = Infinity;
  const error = await new ExternalJob(urls, { retryFor: 20 }).fail("no").catch((thrown) => thrown);
  expect([error.status, error.message.includes("hidden")]).toEqual([503, false]);
});

test("a partner verifies both formats, through a rotation, and nothing else", async () => {
  const { api, execute } = await open();
  const partner = await standIn();
  const subscribe = (format) =>
    api.createSubscription({ body: { url: `${partner.url}/${format}`, format, types: ["aionix.*"] } });
  const [plain, cloud] = [await subscribe("envelope"), await subscribe("cloudevents")];
  const rotated = await api.rotateSubscriptionSecret({ id: plain.id });
  const { runId } = await execute({ action: "core.external" });
  const relatedTrns = ["trn:shop:default:order/1", "trn:shop:default:order/2"];
  await api.completeRun({ runId, body: { status: "succeeded", result: "é", relatedTrns } });
  await expect.poll(() => partner.requests).toHaveLength(2);
  const [inCloud, { bytes, text, body, headers }] = partner.requests.toSorted((a, b) =>
    a.url.localeCompare(b.url),
  );

  const event = await verifyEvent(bytes, headers, plain.secret);
  expect(event).toMatchObject({ runId, relatedTrns, data: { output: "é" } });
  expect(await verifyEvent(text, new Headers(headers), [cloud.secret, rotated.secret])).toEqual(event);
  expect(await verifyEvent(inCloud.bytes, inCloud.headers, cloud.secret)).toMatchObject(event);

  const then = new Date(Date.now() - 600_000);
  const stale = {
    "webhook-id": "1",
    "webhook-timestamp": String(Math.floor(then / 1000)),
    "webhook-signature": new Webhook(plain.secret).sign("1", then, text),
  };
  for (const args of [
    [text, headers, cloud.secret],
    [`${text} `, headers, plain.secret],
    [text, {}, plain.secret],
    [text, stale, plain.secret],
  ])
    await expect(verifyEvent(...args)).rejects.toThrow(VerificationError);
  await expect(verifyEvent(body, headers, plain.secret)).rejects.toThrow("as it was sent");
  await expect(verifyEvent(text, headers, undefined)).rejects.toThrow("whsec_");
});
