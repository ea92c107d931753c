import { expect, test } from "vitest";
import { slackStandIn, smtpServer } from "../../actions/messaging/stand-ins.ts";
import { serve, standIn } from "../../support/index.ts";
import { folderWith, from, model, script, sop, sopClient, statesOf, step, typed } from "./support.ts";

const SCRIPTS = {
  "steps/echo.js": script("input"),
  "steps/list.js": script("[1]"),
  "steps/silent.js": "",
  "steps/prose.js": 'console.log("Done!")',
  "steps/broken.js": 'console.error("No disk"); process.exit(3)',
  "steps/slow.js": "setTimeout(() => {}, 60000)",
  "steps/flaky.js": `const fs = require("node:fs");
    if (!fs.existsSync("tried")) { fs.writeFileSync("tried", ""); process.exit(1); }
    console.log('{"second": true}')`,
  "prompt.md": "Sort {{ text }} for {{ steps.first.outputs.who }}, {{ unknown }}",
  "body.tmpl": '{"note": "Dear ${who}", "n": ${n}, "first": ${inputs.list.0}}',
};
const echo = (id, references, rest) =>
  step(id, "automated", { run: "./steps/echo.js", inputs: from(references), ...rest });
const open = async (settings = {}, options = {}) => {
  const api = await serve({ workflows: folderWith(SCRIPTS), ...settings }, options);
  return { api, client: sopClient(api) };
};

test("forms, approvals and judgments pause, and take only outputs that fit", async () => {
  const { api, client } = await open();
  const verdict = [
    { name: "decision", type: "enum", values: ["yes", "no"] },
    { name: "why", type: "string", required_if: "decision == 'no'" },
  ];
  let instance = await client.run(
    sop(
      "claim",
      [
        step("1st-form", "form", {
          name: "Details",
          inputs: from({ who: "process.inputs.who" }),
          outputs: typed({ amount: "number" }),
        }),
        step("small", "approval", { condition: "steps.1st-form.outputs.amount < 10" }),
        step("large", "approval", {
          condition: "steps.1st-form.outputs.amount >= 10",
          approvers: ["finance"],
          outputs: typed({ approved: "boolean" }),
        }),
        step("judge", "judgment", { outputs: verdict, judgment: { allow_agent: true } }),
      ],
      {
        outputs: [
          { name: "why", from: "steps.judge.outputs.why", required_if: "decision == 'no'" },
          { name: "praise", value: "Well done", required_if: "decision == 'yes'" },
          ...from({ decision: "steps.judge.outputs.decision", never: "steps.small.outputs.approved" }),
        ],
      },
    ),
    { who: "Ada" },
  );
  expect(instance).toMatchObject({ state: "running", outputs: {}, completed_at: null });
  expect(statesOf(instance)).toEqual([
    "1st-form waiting_for_input",
    "small pending",
    "large pending",
    "judge pending",
  ]);
  expect(instance.steps[0]).toMatchObject({
    name: "Details",
    type: "form",
    state: "active",
    position: 1,
    inputs: { who: "Ada" },
  });

  for (const [id, outputs, error, words] of [
    ["1st-form", {}, "invalid_inputs", "/outputs/amount is required"],
    ["1st-form", { amount: "12" }, "invalid_inputs", "/outputs/amount must be"],
    ["large", { approved: true }, "step_not_submittable", "pending"],
  ])
    expect(await client.trySubmit(instance, id, outputs)).toMatchObject({
      status: 422,
      body: { error, message: expect.stringContaining(words) },
    });

  instance = await client.submit(
    instance,
    "1st-form",
    { amount: 12, extra: 1 },
    { decided_by: "human:ada", confidence: 0.5 },
  );
  expect(instance.steps[0]).toMatchObject({
    outputs: { amount: 12, extra: 1 },
    decided_by: "human:ada",
    confidence: 0.5,
  });
  expect(statesOf(instance).slice(1)).toEqual([
    "small skipped",
    "large waiting_for_approval",
    "judge pending",
  ]);
  expect((await client.trySubmit(instance, "1st-form", { amount: 1 })).body.error).toBe(
    "step_not_submittable",
  );

  // With no model configured, a judgment goes to a person, who may also answer it as a task.
  instance = await client.submit(instance, "large", { approved: false });
  expect(statesOf(instance).at(-1)).toBe("judge escalated");
  expect((await client.trySubmit(instance, "judge", { decision: "no" })).body.message).toContain(
    "/outputs/why is required",
  );
  const [task] = (await api.get("/api/v1/tasks?status=pending")).body.items;
  expect((await api.post(`/api/v1/tasks/${task.id}/resolve`, { data: { decision: "no" } })).status).toBe(422);
  await api.post(`/api/v1/tasks/${task.id}/resolve`, { data: { decision: "no", why: "Too dear" } });
  expect((await client.when(instance, { state: "completed" })).outputs).toEqual({
    decision: "no",
    why: "Too dear",
    never: null,
  });
});

test("references resolve, take a default, or fail their step", async () => {
  const { client } = await open({ allowEnv: ["REGION", "UNSET"] }, { env: { REGION: "eu", HIDDEN: "x" } });
  const inputs = [
    ...from({
      region: "env.REGION",
      id: "instance.id",
      at: "instance.started_at",
      tag: "instance.tag",
      version: "instance.process_version",
    }),
    ...from({
      names: "process.inputs.rows[*].name",
      second: "process.inputs.rows[1]",
      past: "process.inputs.rows[9]",
      size: "process.inputs.size",
    }),
    { name: "unset", from: "env.UNSET", default: { a: [1, "b"] } },
    { name: "gated", from: "process.inputs.absent", required_if: "false" },
    { name: "text", value: "${{ env.HIDDEN }}" },
    { name: "nothing" },
  ];
  const steps = [
    echo("all", {}, { inputs }),
    echo("lost", { x: "steps.all.outputs.absent" }),
    step("later", "form"),
  ];
  const rows = [{ name: "a" }, { name: "b" }];
  const instance = await client.run(
    sop("refs", steps, { inputs: [{ name: "size", default: 3 }] }),
    { rows },
    { metadata: { tag: "t" } },
  );
  expect(instance.steps[0].outputs).toEqual({
    region: "eu",
    id: instance.id,
    at: instance.started_at,
    tag: "t",
    version: "1.0",
    names: ["a", "b"],
    second: rows[1],
    past: null,
    size: 3,
    unset: { a: [1, "b"] },
    gated: null,
    text: "${{ env.HIDDEN }}",
    nothing: null,
  });
  expect(statesOf(instance)).toEqual(["all completed", "lost failed", "later pending"]);
  expect(instance).toMatchObject({
    state: "failed",
    error: expect.stringContaining("Unresolved reference steps.all.outputs.absent"),
  });

  const look = echo("look", {}, { inputs: [{ name: "x", from: "env.HIDDEN", default: "none" }] });
  const hint = expect.stringContaining("--allow-env HIDDEN");
  expect((await client.register(sop("spy", [look]))).warnings).toMatchObject([
    { path: "/process/steps/0/inputs/0/from", hint },
  ]);
  expect(await client.start("spy")).toMatchObject({ state: "failed", error: hint });

  const bad = await client.run(sop("bad", [step("a", "form", { condition: "system('ls')" })]));
  expect(bad.steps[0]).toMatchObject({
    state: "failed",
    error: expect.stringContaining("is not a valid condition"),
  });
});

test("exit_when completes the instance with its own outputs, and leaves the rest pending", async () => {
  const { client } = await open();
  const gate = step("gate", "form", {
    exit_when: "outputs.score < 5",
    exit_outputs: { outcome: "rejected" },
  });
  await client.register(
    sop("exit", [gate, step("rest", "wait")], { outputs: [{ name: "outcome", value: "accepted" }] }),
  );
  const early = await client.submit(await client.start("exit"), "gate", { score: 1 });
  expect([early.state, early.outputs, statesOf(early)]).toEqual([
    "completed",
    { outcome: "rejected" },
    ["gate completed", "rest pending"],
  ]);
  expect(early.steps[1].completed_at).toBeNull();
  expect((await client.submit(await client.start("exit"), "gate", { score: 9 })).outputs).toEqual({
    outcome: "accepted",
  });
});

test("a script's failures fail the instance, which a submit carries on", async () => {
  const { client } = await open();
  const run = (name, rest) =>
    client.run(
      sop(name, [step("it", "automated", { run: `steps/${name}.js`, ...rest }), step("next", "wait")]),
    );
  for (const [name, words, rest] of [
    ["absent", "There is no file"],
    ["prose", "is not JSON"],
    ["list", "must print one JSON object"],
    ["slow", /time/i, { timeout_seconds: 0.05 }],
    ["echo", "/n is required", { validation: "strict", outputs: typed({ n: "number" }) }],
  ])
    expect(await run(name, rest)).toMatchObject({ state: "failed", error: expect.stringMatching(words) });
  expect((await run("silent", { outputs: typed({ n: "number" }) })).steps[0]).toMatchObject({
    state: "completed",
    outputs: {},
  });
  expect((await run("flaky", { retry: { max: 1, delay: "10ms" } })).steps[0].outputs).toEqual({
    second: true,
  });

  const failed = await run("broken", { outputs: typed({ n: "number" }), inputs: [{ name: "a", value: 1 }] });
  expect(statesOf(failed)).toEqual(["it failed", "next pending"]);
  expect((await client.trySubmit(failed, "it", {})).body.error).toBe("invalid_inputs");
  const mended = await client.submit(failed, "it", { n: 1 }, { decided_by: "human:ops" });
  expect(mended).toMatchObject({
    state: "completed",
    error: null,
    steps: [{ outputs: { n: 1 }, decided_by: "human:ops" }, { state: "completed" }],
  });
});

test("timeouts fail, remind or escalate", async () => {
  const { api, client } = await open();
  const late = (name, type, rest) => client.run(sop(name, [step("it", type, { timeout: "50ms", ...rest })]));
  await client.when(await late("error", "form", { on_timeout: "error" }), {
    state: "failed",
    error: expect.stringContaining("timeout"),
  });

  const escalated = await client.when(await late("escalate", "approval", { on_timeout: "escalate" }), {
    steps: [{ sub_state: "escalated" }],
  });
  expect((await client.submit(escalated, "it", {})).state).toBe("completed");

  const patient = await late("patient", "form", { on_timeout: "notify-and-wait" });
  await expect
    .poll(async () => (await api.history(patient.id)).map(({ type }) => type))
    .toContain("task.reminded");
  expect(statesOf(await client.get(patient.links.self))).toEqual(["it waiting_for_input"]);

  const stuck = await late("stuck", "automated", { run: "steps/slow.js", on_timeout: "escalate" });
  expect(statesOf(stuck)).toEqual(["it escalated"]);
  expect((await client.submit(stuck, "it", { by: "hand" })).steps[0]).toMatchObject({
    state: "completed",
    outputs: { by: "hand" },
  });
  expect(
    (await late("other", "automated", { run: "steps/broken.js", timeout: "1m", on_timeout: "escalate" }))
      .state,
  ).toBe("failed");
});

test("waits last for seconds, until a time, or until a condition or a submit", async () => {
  const { client } = await open();
  const waiting = (wait, inputs) => client.run(sop("wait", [step("it", "wait", { wait })]), inputs);
  await client.when(await waiting({ seconds: 0.05 }), {
    state: "completed",
    steps: [{ outputs: { waited: true, seconds: 0.05 } }],
  });
  const long = await waiting({ seconds: 3600 });
  expect(statesOf(long)).toEqual(["it waiting_for_timer"]);
  expect((await client.submit(long, "it", {})).state).toBe("completed");
  expect(statesOf(await waiting({ until: "process.inputs.at" }, { at: "2999-01-01T00:00:00Z" }))).toEqual([
    "it waiting_for_timer",
  ]);
  expect((await waiting({ until: "process.inputs.n > 1" }, { n: 2 })).steps[0].outputs).toEqual({
    waited: true,
  });
  const held = await waiting({ until: "process.inputs.n > 1" }, { n: 0 });
  expect(statesOf(held)).toEqual(["it waiting_for_callback"]);
  expect((await client.submit(held, "it", { seen: true })).steps[0].outputs).toEqual({ seen: true });
});

test("a subprocess starts a child, and its outputs return", async () => {
  const { client } = await open();
  const call = (process) => step(process, "subprocess", { process, inputs: [{ name: "n", value: 4 }] });
  await client.register(
    sop("parent", [call("quick"), call("asking")], {
      outputs: from({ n: "steps.quick.outputs.n", said: "steps.asking.outputs.said" }),
    }),
  );
  await client.register(
    sop("quick", [echo("it", { n: "process.inputs.n" })], { outputs: from({ n: "steps.it.outputs.n" }) }),
  );
  await client.register(
    sop("asking", [step("it", "form")], { outputs: from({ said: "steps.it.outputs.said" }) }),
  );
  const parent = await client.start("parent");
  expect(statesOf(parent)).toEqual(["quick completed", "asking waiting_for_subprocess"]);
  const [child] = (await client.get("/sop/instances?process=asking")).instances;
  await client.submit(child, "it", { said: "Hello" });
  await client.when(parent, { state: "completed", outputs: { n: 4, said: "Hello" } });
});

test("a webhook sends its request, and a reply or a poll gives its outputs", async () => {
  const polls = [
    { status: 202 },
    { body: { status: "pending", id: 7 } },
    { body: { status: "done", id: 7 } },
  ];
  const replies = {
    "/jobs": { status: 202, headers: { location: "/jobs/7" } },
    "/down": { status: 500 },
    "/text": { body: "OK" },
  };
  const peer = await standIn(({ url }) =>
    url === "/jobs/7" ? polls.shift() : (replies[url] ?? { body: { ok: true } }),
  );
  const { client } = await open({ allowEnv: ["API_*"] }, { env: { API_URL: peer.url, API_KEY: "k" } });
  const inputs = from({ who: "process.inputs.who", n: "process.inputs.n", list: "process.inputs.list" });
  const given = { who: 'A "B" & C', n: 2, list: [{ a: 1 }] };
  const send = (path, webhook = {}, rest = {}) =>
    client.run(
      sop("hook", [
        step("it", "webhook", {
          inputs,
          ...rest,
          webhook: { method: "POST", url: `\${API_URL}${path}`, response_mode: "sync", ...webhook },
        }),
      ]),
      given,
    );

  expect(
    (await send("/a", { headers: { Authorization: "Bearer ${env.API_KEY}" } })).steps[0].outputs,
  ).toEqual({ ok: true });
  await send("/b", { body_template: "./body.tmpl" });
  await send("/${process.inputs.list.0.a}?who=${who}", { method: "GET" });
  expect(peer.requests).toMatchObject([
    { body: given, headers: { authorization: "Bearer k" } },
    { body: { note: 'Dear A "B" & C', n: 2, first: { a: 1 } } },
    { method: "GET", url: "/1?who=A%20%22B%22%20%26%20C", text: "" },
  ]);
  expect((await send("/text")).steps[0].outputs).toEqual({ webhook_response: "OK" });
  expect((await send("/${process.inputs.absent}")).error).toContain("has no value");
  expect((await send("/down", {}, { retry: { max: 1, delay: "10ms" } })).error).toContain("answered 500");
  expect(peer.requests.filter(({ url }) => url === "/down")).toHaveLength(2);

  const polling = { response_mode: "poll", poll_interval: "10ms", poll_timeout: "1w" };
  await client.when(await send("/jobs", polling, { outputs: typed({ id: "number" }) }), {
    state: "completed",
    steps: [{ outputs: { status: "done", id: 7 } }],
  });
  expect(peer.requests.slice(-4).map(({ method }) => method)).toEqual(["POST", "GET", "GET", "GET"]);
  await client.when(await send("/jobs", { ...polling, poll_interval: "1h", poll_timeout: "50ms" }), {
    state: "failed",
  });
});

test("a callback may come before its request is answered, and one that never comes times out", async () => {
  const peer = await standIn(
    async ({ url, body }) => void (url === "/eager" && (await api.post(body.to, [1]))),
  );
  const { api, client } = await open();
  const hook = (path, rest) => ({
    method: "POST",
    url: peer.url + path,
    response_mode: "callback",
    body_template: { to: "${callback_url}" },
    ...rest,
  });
  const eager = await client.run(sop("eager", [step("it", "webhook", { webhook: hook("/eager") })]));
  expect(eager).toMatchObject({ state: "completed", steps: [{ outputs: { webhook_response: [1] } }] });
  await client.when(
    await client.run(sop("mute", [step("it", "webhook", { webhook: hook("/", { poll_timeout: "50ms" }) })])),
    { state: "failed" },
  );
});

test("an llm step asks again after a mismatch, but not after a refusal", async () => {
  const { requests, llmTiers } = await model(
    { kind: "other" },
    { kind: "task", score: "0.5", tags: ["a"], extra: 1 },
    400,
    {},
    {},
  );
  const { client } = await open({ llmTiers });
  const ask = step("ask", "llm", {
    model: "claude-large",
    prompt_file: "prompt.md",
    inputs: from({ text: "process.inputs.text" }),
    max_retries: 1,
    expected_output_schema: { kind: "enum[question, task]", score: "number", tags: "array[string]" },
  });
  await client.register(sop("sort", [echo("first", {}, { inputs: [{ name: "who", value: "Ada" }] }), ask]));
  expect((await client.start("sort", { text: "{{ text }}!" })).steps[1].outputs).toEqual({
    kind: "task",
    score: 0.5,
    tags: ["a"],
    extra: 1,
  });
  expect(requests[0].body).toMatchObject({
    model: "claude-large",
    messages: [{ content: "Sort {{ text }}! for Ada, {{ unknown }}" }],
  });
  expect(requests[1].body.messages[0].content).toMatch(/^Your last answer did not fit.*\/kind/);
  expect([(await client.start("sort", { text: "" })).error, requests.length]).toEqual([
    expect.stringContaining("answered 400"),
    3,
  ]);
  expect([(await client.start("sort", { text: "" })).error, requests.length]).toEqual([
    expect.stringContaining("does not fit"),
    5,
  ]);
});

test("a judgment is the model's only if it is allowed, sure and complete", async () => {
  const sure = { decision: "yes", confidence: 0.95 };
  const { requests, llmTiers } = await model(
    sure,
    { decision: "yes", confidence: 0.5 },
    { decision: "no", confidence: 1 },
    400,
    sure,
  );
  const { api, client } = await open({ llmTiers });
  const outputs = [
    { name: "decision", type: "enum", values: ["yes", "no"] },
    { name: "why", type: "string", required_if: "decision == 'no'" },
  ];
  const judge = (rest) =>
    client.run(
      sop("judge", [
        step("it", "judgment", {
          inputs: [{ name: "sum", value: 9 }],
          outputs,
          judgment: { allow_agent: true, confidence_threshold: 0.9, ...rest },
        }),
      ]),
    );

  const [decided] = (await judge()).steps;
  expect([decided.outputs, decided.decided_by, decided.confidence]).toEqual([
    { decision: "yes" },
    "llm:claude-small",
    0.95,
  ]);
  expect(requests[0].body.messages[0].content).toContain('{"sum":9}');
  const unsure = await judge();
  expect(
    (await api.get(`/api/v1/tasks?execution=${unsure.id}`)).body.items[0].data.suggestion.confidence,
  ).toBe(0.5);
  for (const instance of [
    unsure,
    await judge(),
    await judge(),
    await judge({ require_human_review: true }),
    await judge({ allow_agent: false }),
  ])
    expect(statesOf(instance)).toEqual(["it escalated"]);
  expect(requests).toHaveLength(5);
  expect((await client.submit(unsure, "it", { decision: "yes" })).steps[0]).toMatchObject({
    state: "completed",
    decided_by: "system",
    confidence: null,
  });
});

test("a notification is mailed or posted, or else becomes an event", async () => {
  const [slack, mail] = [await slackStandIn(), await smtpServer()];
  const inputs = from({ email: "process.inputs.email" });
  const notices = sop("tell", [
    step("mail", "notification", {
      channel: "email",
      to: "process.inputs.email",
      subject: "Hi",
      body: "Dear {{ email }}",
      inputs,
    }),
    step("post", "notification", { channel: "slack", to: "#ops", template: "New: ${email}", inputs }),
    step("bare", "notification", { inputs }),
  ]);
  const given = { email: "ada@example.org" };
  const { client } = await open({
    slackUrl: slack.url,
    slackToken: "xoxb-1",
    smtpUrl: mail.url,
    mailFrom: "waybill@example.org",
  });
  expect((await client.run(notices, given)).steps.map(({ outputs }) => outputs)).toEqual([
    { notified: true, email_sent: true },
    { notified: true, email_sent: false },
    { notified: true, email_sent: false },
  ]);
  expect(mail.messages).toMatchObject([
    { subject: "Hi", text: "Dear ada@example.org\n", envelope: { to: [given.email] } },
  ]);
  expect(slack.requests[0].body).toMatchObject({ channel: "#ops", text: "New: ada@example.org" });

  const bare = await open();
  const unsent = await bare.client.run(notices, given);
  expect(unsent.steps[0]).toMatchObject({
    state: "completed",
    outputs: { notified: false, reason: expect.stringContaining("smtpUrl") },
  });
  await expect
    .poll(
      async () =>
        (await bare.api.get("/api/v1/events?limit=1000")).text.match(/"type":"opensop\.notification"/g)
          ?.length,
    )
    .toBe(3);
});

test("a loop's output with no aggregate is the last pass's, whatever its name", async () => {
  const { client } = await open();
  const each = step("each", "loop", {
    loop: { for_each: "process.inputs.teams", as: "team" },
    body: [echo("one", { constructor: "loop.team" })],
    outputs: typed({ constructor: "string" }),
  });
  const { steps } = await client.run(sop("each", [each]), { teams: ["red", "blue"] });
  expect(steps[0].outputs.constructor).toBe("blue");
});

test("loops repeat their body, and aggregate its outputs", async () => {
  const { client } = await open();
  const rows = [1, 2, 3].map((n) => ({ n, word: `w${n}`, tags: [n, -n] }));
  const each = step("each", "loop", {
    loop: {
      for_each: "process.inputs.rows[*]",
      as: "row",
      max_iterations: "{{ process.inputs.most }}",
      aggregate: { n: "sum", word: "concat", tags: "concat", items: "concat" },
    },
    body: [
      echo("one", { n: "loop.row.n", word: "loop.row.word", tags: "loop.row.tags" }),
      echo("two", { at: "loop.index", n: "steps.one.outputs.n" }),
    ],
    outputs: [
      ...typed({ n: "number", word: "string", tags: "object", at: "number", none: "string" }),
      { name: "items", collection: true, item_schema: { at: "number" } },
    ],
  });
  const instance = await client.run(sop("each", [each]), { rows, most: 2 });
  expect(instance.steps[0].outputs).toEqual({
    n: 3,
    word: "w1w2",
    tags: [1, -1, 2, -2],
    at: 1,
    none: null,
    items: [{ at: 0 }, { at: 1 }],
  });
  expect(instance.steps.map(({ step_id }) => step_id)).toEqual([
    "each",
    "each/0/one",
    "each/0/two",
    "each/1/one",
    "each/1/two",
  ]);
  expect((await client.start("each", { rows: [], most: 2 })).steps[0].outputs).toEqual({
    n: 0,
    word: [],
    tags: [],
    at: null,
    none: null,
    items: [],
  });
  expect((await client.start("each", { most: 2 })).error).toContain("needs a list");

  const count = (loop, inputs) =>
    client.run(
      sop("count", [
        step("it", "loop", {
          loop,
          body: [echo("it", { n: "loop.index" })],
          outputs: typed({ n: "number" }),
        }),
      ]),
      inputs,
    );
  expect((await count({ repeat_until: "outputs.n >= 1", max_iterations: 2 })).steps[0].outputs).toEqual({
    n: 1,
  });
  expect(
    (await count({ while: "outputs.n != 1", max_iterations: "{{ process.inputs.most }}" }, { most: 2 }))
      .steps[0].outputs,
  ).toEqual({ n: 1 });
  for (const max_iterations of [1, "{{ process.inputs.most }}"])
    expect(statesOf(await count({ repeat_until: "false", max_iterations }, { most: 1 }))).toEqual([
      "it failed",
      "it/0/it completed",
    ]);

  const asking = await client.run(
    sop("ask", [
      step("it", "loop", {
        loop: { repeat_until: "outputs.ok", max_iterations: 3 },
        body: [step("q", "form")],
      }),
    ]),
  );
  expect(statesOf(await client.submit(asking, "it/0/q", { ok: false }))).toEqual([
    "it waiting_for_input",
    "it/0/q completed",
    "it/1/q waiting_for_input",
  ]);
  expect((await client.submit(asking, "it%2F1%2Fq", { ok: true })).state).toBe("completed");
});

test("an optional input that is left out is null, unless the step requires it", async () => {
  const { client } = await open();
  const note = { name: "note", from: "process.inputs.note" };
  const steps = [
    echo("lenient", {}, { inputs: [note, { name: "other", from: note.from, default: "-" }] }),
    echo("strict", {}, { inputs: [{ name: "note", from: note.from, required: true }] }),
  ];
  const instance = await client.run(sop("optional", steps, { inputs: typed({ note: "string" }) }));
  expect(statesOf(instance)).toEqual(["lenient completed", "strict failed"]);
  expect(instance.steps[0].outputs).toEqual({ note: null, other: "-" });
});

test("a submit to a failed step is held to required_if", async () => {
  const { client } = await open();
  const outputs = [
    { name: "verdict", type: "string" },
    { name: "reason", required_if: "verdict == steps.first.outputs.bad && process.inputs.strict" },
  ];
  const steps = [
    echo("first", {}, { inputs: [{ name: "bad", value: "no" }] }),
    step("it", "automated", { run: "steps/broken.js", outputs }),
  ];
  const failed = await client.run(sop("gated", steps), { strict: true });
  expect(await client.trySubmit(failed, "it", { verdict: "no" })).toMatchObject({
    status: 422,
    body: { error: "invalid_inputs", details: [{ path: "/outputs/reason" }] },
  });
  expect((await client.submit(failed, "it", { verdict: "yes" })).state).toBe("completed");
});

test("the text that OpenSOP's CLI sends for false is false, where a boolean is declared", async () => {
  const { client } = await open();
  const fields = typed({ flag: "boolean", word: "string" });
  const sent = { flag: "false", word: "false" };
  const started = await client.run(
    sop("cli", [step("ok", "approval", { outputs: fields })], { inputs: fields }),
    sent,
  );
  const { inputs, steps } = await client.submit(started, "ok", sent);
  expect([inputs, steps[0].outputs]).toEqual(Array(2).fill({ flag: false, word: "false" }));
});

test("a webhook's reply is read as JSON whatever its media type", async () => {
  const { client } = await open();
  const peer = await standIn(({ url }) => ({
    headers: { "content-type": "text/plain" },
    body: url === "/json" ? '{"n": [1]}' : "Thanks",
  }));
  const hook = (id, path, response_mode) =>
    step(id, "webhook", {
      outputs: typed({ n: "object" }),
      webhook: { url: peer.url + path, response_mode },
    });
  const { steps } = await client.run(
    sop("typeless", [hook("a", "/json", "sync"), hook("b", "/json", "poll"), hook("c", "/prose", "sync")]),
  );
  expect(steps.map(({ outputs }) => outputs)).toEqual([
    { n: [1] },
    { n: [1] },
    { webhook_response: "Thanks" },
  ]);
});
