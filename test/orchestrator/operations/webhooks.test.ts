import { createHmac } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { flow } from "../support.ts";
import { expectRefusal, operated } from "./support.ts";

const SECRET = `whsec_${Buffer.from("a secret for these tests").toString("base64")}`;
const HOOK = "/api/v1/webhooks/default/flow";

/** Senders hold no token, though the server has one. */
async function hooked(webhook, trigger, env = { HOOK: SECRET }) {
  const api = await operated({ token: "a-token-for-the-administrator", allowEnv: ["HOOK"] }, { env });
  const triggers = [{ webhook: { secret: "${{ env.HOOK }}", ...webhook }, ...trigger }];
  await api.register({ ...flow({ id: "a", set: "${{ inputs }}" }), triggers });
  return { ...api, hook: (body, headers) => api.anonymous.post(HOOK, body, headers) };
}

const signed = (id, body, at = new Date()) => ({
  "webhook-id": id,
  "webhook-timestamp": String(Math.floor(at.getTime() / 1000)),
  "webhook-signature": new Webhook(SECRET).sign(id, at, body),
});
const hmac = (body, encoding, secret = SECRET) => createHmac("sha256", secret).update(body).digest(encoding);

test("a request signed as Standard Webhooks starts the workflow, once for each id", async () => {
  const api = await hooked();
  const body = '{ "name":  "Zoë" }';
  const [first, repeat] = await Promise.all([1, 2].map(() => api.hook(body, signed("one", body))));
  expect([first.status, repeat.body]).toEqual([202, first.body]);
  expect(await api.list("executions")).toMatchObject([
    { id: first.body.executionId, output: { name: "Zoë" }, trigger: { type: "webhook", id: "one" } },
  ]);
});

test("a bad, missing or stale signature starts nothing", async () => {
  const api = await hooked();
  const stale = signed("one", "{}", new Date(Date.now() - 3_600_000));
  for (const headers of [{}, signed("one", "[]"), { ...signed("one", "{}"), "webhook-id": "two" }, stale])
    expectRefusal(await api.hook("{}", headers), 401, "BAD_SIGNATURE");
  expect((await api.hook("{", signed("one", "{"))).status).toBe(400);
  for (const path of [`${HOOK}s`, HOOK.replace("default", "acme")])
    expectRefusal(await api.anonymous.post(path, "{}", signed("one", "{}")), 404, "NOT_FOUND");
  expect(await api.list("executions")).toEqual([]);
});

test("a header can hold the HMAC, and the body can be JSON, a form or empty", async () => {
  const api = await hooked(
    { header: "X-Signature", idHeader: "X-Delivery" },
    { if: "!('x-ping' in headers)" },
  );
  const send = (body, headers) =>
    api.hook(body, { "x-signature": `sha256=${hmac(body, "hex")}`, ...headers });
  for (const _ of [1, 2]) await send('{"n":1}', { "x-delivery": "one" });
  await send("n=2&m=a+b", { "content-type": "application/x-www-form-urlencoded" });
  await send("", { "x-signature": hmac("", "base64") });
  expect(await send("{}", { "x-ping": "1" })).toMatchObject({ status: 200, body: { executionId: null } });
  for (const signature of ["", "sha256=", hmac("[]", "hex")])
    expectRefusal(await send("{}", { "x-signature": signature }), 401, "BAD_SIGNATURE");
  expect((await api.listed("executions", 3)).map(({ input }) => input)).toEqual([
    { n: 1 },
    { n: "2", m: "a b" },
    {},
  ]);
});

test("with an empty secret, nobody can sign", async () => {
  const api = await hooked({ header: "X-Signature" }, {}, { HOOK: "" });
  expectRefusal(await api.hook("{}", { "x-signature": hmac("{}", "hex", "") }), 500, "INTERNAL");
  expect(await api.list("executions")).toEqual([]);
});
