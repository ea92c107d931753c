import { expect, test } from "vitest";
import { from, sop, sopClient, statesOf, step, typed } from "../../formats/opensop/support.ts";
import { withTokens } from "../../mcp/support.ts";
import { newStorage, serve, serveProcess, standIn } from "../../support/index.ts";

const UUID = expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
const TIME = expect.stringMatching(/^\d{4}-.*Z$/);
const tokenFor = async (api, token) =>
  (await withTokens(api.storage, (tokens) => tokens.create({ tenant: "default", ...token }))).token;
const refusalOf = ({ status, body }) => `${status} ${body.error}`;

const INPUTS = [
  { name: "email", type: "string", format: "email", required: true },
  { name: "size", type: "enum", values: ["s", "l"] },
];
const ORDER = sop(
  "order",
  [
    step("pack", "automated", {
      name: "Pack",
      inputs: from({ email: "process.inputs.email" }),
      outputs: typed({ box: "number" }),
    }),
  ],
  {
    description: "Packs an order",
    owner: "ops",
    tags: ["shop"],
    sla: { target: "2h" },
    inputs: INPUTS,
    outputs: [{ name: "box", type: "number", from: "steps.pack.outputs.box" }],
  },
);

test("every route has OpenSOP's shape, with each field that its CLI reads", async () => {
  const api = await serve();
  const client = sopClient(api);
  await api.runToEnd({ name: "native", steps: [{ id: "a", set: 1 }] });
  const registered = await api.post("/sop/processes/register", ORDER, {
    "content-type": "application/x-yaml",
  });
  expect([registered.status, registered.body]).toEqual([
    201,
    {
      name: "order",
      version: "1.0",
      description: "Packs an order",
      owner: "ops",
      steps: ["pack"],
      status: "active",
    },
  ]);
  expect((await client.get("/sop/")).processes).toEqual([
    {
      name: "order",
      version: "1.0",
      description: "Packs an order",
      tags: ["shop"],
      sla: "2h",
      schema_url: "/sop/order/schema",
      inputs_summary: "email (string, required), size (enum: s|l)",
      outputs_summary: "box (number)",
    },
  ]);
  expect(await client.get("/sop/order/schema")).toMatchObject({
    opensop: "0.2",
    process: { inputs: INPUTS, steps: [{ id: "pack" }] },
  });

  const inputs = { email: "ada@example.org" };
  const [first, second, third] = [
    await client.start("order", inputs, { metadata: { by: "test" } }),
    await client.start("order", inputs),
    await client.start("order", inputs),
  ];
  const self = `/sop/order/${first.id}`;
  expect(first).toEqual({
    id: UUID,
    process: { name: "order", version: "1.0" },
    state: "running",
    inputs,
    outputs: {},
    error: null,
    metadata: { by: "test", actor: "system" },
    started_at: TIME,
    completed_at: null,
    links: { self, steps: `${self}/steps`, cancel: `${self}/cancel` },
    steps: [
      {
        id: UUID,
        step_id: "pack",
        name: "Pack",
        type: "automated",
        state: "active",
        sub_state: "waiting_for_worker",
        inputs,
        outputs: {},
        decided_by: null,
        confidence: null,
        position: 1,
        error: null,
        started_at: TIME,
        completed_at: null,
        duration_ms: null,
        links: { submit: `${self}/steps/pack/submit` },
      },
    ],
  });
  expect(await client.get(first.links.steps)).toEqual({ steps: first.steps });
  const queued = ({ id }) => ({
    instance_id: id,
    process_name: "order",
    step_id: "pack",
    step_name: "Pack",
    inputs,
  });
  expect(await client.get("/sop/steps/pending?process_name=order")).toEqual({
    steps: [first, second, third].map(queued),
  });
  expect(await client.get("/sop/steps/pending?process_name=other")).toEqual({ steps: [] });

  expect((await client.trySubmit(first, "pack", { box: 7 })).body).toMatchObject({
    step: {
      state: "completed",
      sub_state: null,
      decided_by: "system",
      completed_at: TIME,
      duration_ms: expect.any(Number),
    },
    instance: { state: "completed", outputs: { box: 7 }, completed_at: TIME },
  });
  expect((await api.post(second.links.cancel, { reason: "Sold out" })).body).toMatchObject({
    state: "cancelled",
    error: "Sold out",
    steps: [{ state: "skipped", sub_state: null, error: "Sold out" }],
  });
  expect(await client.get("/sop/steps/pending")).toEqual({ steps: [queued(third)] });

  const page = await client.get("/sop/instances?limit=1&offset=1");
  expect(page).toMatchObject({
    total: 3,
    limit: 1,
    offset: 1,
    instances: [{ id: second.id, process: { name: "order" }, started_at: TIME }],
  });
  expect(page.instances[0]).not.toHaveProperty("steps");
  expect(await client.get("/sop/instances?state=running&process=order&limit=999")).toMatchObject({
    total: 1,
    limit: 200,
    instances: [{ id: third.id }],
  });
  expect(await client.get("/sop/metrics")).toMatchObject({
    window_seconds: 86_400,
    totals: { instances_started: 3, instances_completed: 1, instances_failed: 0, completion_rate: 1 },
    per_process: [
      { process_name: "order", version: "1.0", started: 3, completed: 1, failed: 0, in_flight: 1 },
    ],
    step_health: { pending: 0, active: 1, completed: 1, failed: 0, skipped: 1 },
  });
  expect((await api.history(first.id)).map(({ type }) => type)).toEqual(
    expect.arrayContaining([
      "execution.started",
      "step.started",
      "task.created",
      "task.resolved",
      "step.completed",
      "execution.completed",
    ]),
  );

  const start = (body) => api.post("/sop/order/start", body);
  for (const [sent, expected] of [
    ...[{}, { email: "" }, { email: null }, { email: 1 }, { ...inputs, size: "m" }].map((bad) => [
      start({ inputs: bad }),
      "422 invalid_inputs",
    ]),
    [start("{"), "400 invalid_payload"],
    [start({ inputs, version: "9" }), "404 not_found"],
    [api.post("/sop/native/start", {}), "404 not_found"],
    [api.get(`/sop/other/${first.id}`), "404 not_found"],
    [api.get("/sop/a/b/c/d"), "404 not_found"],
    [api.send("DELETE", self), "405 method_not_allowed"],
    [client.trySubmit(third, "absent", {}), "404 not_found"],
    [client.trySubmit(second, "pack", { box: 1 }), "422 step_not_submittable"],
    [api.post(first.links.cancel), "422 invalid_transition"],
    [api.post("/sop/processes/register", {}), "422 missing_yaml"],
    [api.post("/sop/processes/register"), "422 missing_yaml"],
    [api.post("/sop/processes/register", { yaml: "a: [" }), "422 invalid_definition"],
    [api.post("/sop/processes/register", "name: a\nsteps: [{id: a, set: 1}]"), "422 invalid_definition"],
  ]) {
    const reply = await sent;
    expect([refusalOf(reply), typeof reply.body.message], reply.text).toEqual([expected, "string"]);
  }
});

test("the highest version is the default, and a version can be replaced under its instances", async () => {
  const api = await serve();
  const client = sopClient(api);
  const at = (version, said, trigger) =>
    sop("p", [step("ask", "form")], { version, trigger, outputs: [{ name: "said", value: said }] });
  const said = async (instance) => (await client.submit(instance, "ask", {})).outputs.said;
  await client.register(at("1.10", "high"));
  await client.register(at("1.9", "low", { type: "interval", interval: "1h" }));
  expect((await api.get("/api/v1/schedules")).body.items).toEqual([]);
  const [high, low] = [await client.start("p"), await client.start("p", {}, { version: "1.9" })];

  for (const yaml of [at("1.10", "higher"), at("1.9", "lower"), at("1.9", "lower")])
    await client.register(yaml);
  expect((await api.get("/api/v1/workflows/p")).body).toMatchObject({
    version: "1.10",
    versions: ["1.10", "1.9"],
    format: "opensop",
  });
  const later = [await client.start("p"), await client.start("p", {}, { version: "1.9" })];
  expect(await Promise.all([high, low, ...later].map(said))).toEqual(["high", "low", "higher", "lower"]);
  expect((await client.get("/sop/p/schema?version=1.9")).process.outputs[0].value).toBe("lower");
});

test("X-SOP-Token takes Waybill's tokens, with their tenants and scopes, and OpenSOP's own", async () => {
  const api = await serve({ token: "admin-secret", opensopToken: "sop-secret" });
  const as = (token) => ({ "x-sop-token": token });
  const [acme, reader] = [
    await tokenFor(api, { tenant: "acme", scopes: ["*"] }),
    await tokenFor(api, { scopes: ["executions:read"] }),
  ];
  for (const headers of [{}, as("wrong")])
    expect(refusalOf(await api.anonymous.get("/sop/", headers))).toBe("401 unauthorized");
  expect((await api.anonymous.as("sop-secret").get("/api/v1/workflows")).status).toBe(401);

  const instance = await sopClient(api.anonymous, as("sop-secret")).run(ORDER, { email: "a" });
  expect(instance.metadata.actor).toBe("agent");
  expect((await api.get(instance.links.self)).status).toBe(200);
  expect((await api.anonymous.get(instance.links.self, as(reader))).status).toBe(200);
  expect(refusalOf(await sopClient(api.anonymous, as(reader)).trySubmit(instance, "pack", { box: 1 }))).toBe(
    "403 missing_scope",
  );

  const other = sopClient(api.anonymous, as(acme));
  expect((await other.get("/sop/")).processes).toEqual([]);
  expect(refusalOf(await api.anonymous.get("/sop/order/schema", as(acme)))).toBe("404 not_found");
  expect(refusalOf(await api.anonymous.post("/sop/order/start", {}, as(acme)))).toBe("404 not_found");
  await other.register(ORDER);
  expect(refusalOf(await api.anonymous.get(instance.links.steps, as(acme)))).toBe("404 not_found");
  expect(refusalOf(await api.anonymous.post(instance.links.cancel, {}, as(acme)))).toBe("404 not_found");
  expect(refusalOf(await api.anonymous.get(instance.links.self, as(acme)))).toBe("404 not_found");
  expect(refusalOf(await other.trySubmit(instance, "pack", { box: 1 }))).toBe("404 not_found");
  expect((await other.get("/sop/instances")).total).toBe(0);
  expect((await other.get("/sop/steps/pending")).steps).toEqual([]);
  expect((await other.get("/sop/metrics")).per_process).toEqual([]);
});

test("a pause survives a kill, and a callback that does not fit is refused and kept", async () => {
  const peer = await standIn();
  const { flags } = await newStorage();
  const before = await serveProcess(["serve", ...flags], {
    env: { OPENSOP_API_TOKEN: "secret", OPENSOP_BASE_URL: "http://127.0.0.1:9/" },
  });
  const token = { "x-sop-token": "secret" };
  expect((await before.get("/api/v1/workflows")).status).toBe(401);
  const webhook = {
    method: "POST",
    url: peer.url,
    response_mode: "callback",
    headers: { "X-Reply-To": "${callback_url}" },
  };
  const steps = [
    step("check", "webhook", { webhook, outputs: typed({ id: "string" }) }),
    step("done", "form"),
  ];
  const instance = await sopClient(before, token).run(sop("kyc", steps));
  expect(statesOf(instance)).toEqual(["check waiting_for_callback", "done pending"]);
  const { callback } = instance.steps[0].links;
  expect(peer.requests[0].headers["x-reply-to"]).toBe(`http://127.0.0.1:9${callback}`);
  expect(callback.replace("/sop/webhooks/", "")).toEqual(UUID);
  expect(refusalOf(await before.post(callback, { wrong: 1 }))).toBe("422 invalid_callback_payload");
  expect(refusalOf(await before.post(callback, "{oops"))).toBe("400 invalid_payload");

  await before.kill("SIGKILL");
  const after = await before.restart();
  expect(await after.post(callback, { id: "e1" })).toMatchObject({
    status: 200,
    body: { status: "received" },
  });
  const resumed = await sopClient(after, token).get(instance.links.self);
  expect(statesOf(resumed)).toEqual(["check completed", "done waiting_for_input"]);
  expect(resumed.steps[0]).toMatchObject({
    outputs: { id: "e1" },
    refused_callbacks: [{ payload: { wrong: 1 } }, { payload: "{oops" }],
  });
  expect(refusalOf(await after.post(callback, { id: "e2" }))).toBe("409 callback_already_resolved");
  expect(refusalOf(await after.post(`/sop/webhooks/${instance.id}`, {}))).toBe("404 not_found");
  expect(peer.requests).toHaveLength(1);
});
