import { createHmac } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadSettings } from "@waybill/runtime";
import { expect, test } from "vitest";
import { ticksAfter, timingOf } from "../../../services/orchestrator/schedules/timing.ts";
import { serve, waybill } from "../../support/index.ts";
import { converted, parse } from "../support.ts";
import { folderWith, from, script, sop, sopClient, step, typed } from "./support.ts";

const findings = (yaml) => parse(yaml).check({});

test("a fault is reported at its line in the user's file", () => {
  const yaml = [
    'opensop: "0.1"',
    "process:",
    "  name: a",
    "  version: 1.10",
    "  steps:",
    "    - id: a",
    "      type: magic",
  ];
  expect(findings(yaml.join("\n")).errors).toMatchObject([{ line: 7, path: "/process/steps/0/type" }]);
  expect(parse(yaml.join("\n").replace("magic", "form")).compiled.definition.version).toBe("1.10");

  const loop = (rest) =>
    step("a", "loop", { loop: { while: "true", max_iterations: 2 }, body: [step("b", "wait")], ...rest });
  for (const [steps, path] of [
    [[step("a", "form"), step("a", "form")], "1/id"],
    [[step("A", "form")], "0/id"],
    [[step("a", "form", { inputs: from({ x: "nonsense" }) })], "0/inputs/0/from"],
    [[step("a", "form", { exit_when: "true" })], "0"],
    [[step("a", "webhook")], "0/webhook"],
    [[step("a", "subprocess")], "0/process"],
    [[step("a", "llm", { prompt: "Hi" })], "0/expected_output_schema"],
    [[loop({ loop: { while: "true" } })], "0/loop/max_iterations"],
    [[loop({ body: [loop({ id: "c" })] })], "0/body/0/type"],
  ])
    expect(findings(sop("p", steps)).errors.map((error) => error.path)).toEqual([`/process/steps/${path}`]);
});

test("what OpenSOP would load is loaded, with a warning where it cannot work", () => {
  const steps = [
    step("a".repeat(90), "form", {
      timeout: "soon",
      colour: "red",
      description: null,
      inputs: from({ x: "steps.later.outputs.x" }),
    }),
    step("later", "wait", { wait: { until: "the customer replies" } }),
    step("ask", "llm", { prompt_file: "absent.md", expected_output_schema: { a: "string" } }),
  ];
  const { errors, warnings } = findings(
    sop("p", steps, { trigger: { type: "schedule", cron: "daily" }, access: { start: ["x"] } }),
  );
  expect(errors).toEqual([]);
  expect(warnings.map(({ path }) => path.replace("/process/", "")).sort()).toEqual([
    ...["steps/0/inputs/0/from", "steps/0/timeout", "steps/1/wait/until", "steps/2/prompt_file", "trigger"],
  ]);
});

test("a converted file gives the same result as its source, whichever way its paths are written", async () => {
  const double = (id, run) => step(id, "automated", { run, inputs: from({ n: "loop.item" }) });
  const source = sop(
    "totals",
    [
      step("each", "loop", {
        loop: { for_each: "process.inputs.list", aggregate: { n: "sum" } },
        body: [double("rooted", "./team/steps/double.js"), double("beside", "steps/double.js")],
      }),
      step("ask", "form", { condition: "steps.each.outputs.n > 100" }),
    ],
    { outputs: [...from({ n: "steps.each.outputs.n" }), { name: "gone", value: 1, required_if: "n == 0" }] },
  );
  const root = folderWith({
    "team/totals.sop.yaml": source,
    "templates/body.json": '{"name": ${name}}',
    ".env": "KEY=1",
    "team/steps/double.js": script("{ n: input.n * 2 }"),
  });
  const path = join(root, "team", "totals.sop.yaml");
  const api = await serve({ workflows: root });
  expect((await sopClient(api).start("totals", { list: [1, 2] })).outputs).toEqual({ n: 6 });

  const [ran, printed] = await Promise.all([
    waybill(["run", path, "--input", '{"list": [1, 2]}', "--json"]),
    waybill(["convert", path, "--workflows", root]),
  ]);
  expect(JSON.parse(ran.stdout).output, ran.stderr).toEqual({ n: 6 });
  const copy = printed.stdout.replace("name: totals", "name: copy");
  expect((await api.runToEnd(copy, { input: { list: [1, 2] } })).output).toEqual({ n: 6 });
  expect(parse(converted(source)).compiled.definition).toEqual(parse(source).compiled.definition);

  const prying = step("ask", "llm", { prompt_file: ".env", expected_output_schema: { a: "string" } });
  expect((await api.post("/sop/processes/register", sop("pry", [prying]))).body.message).toContain(
    "it is hidden",
  );

  // A file that is edited without a new version replaces itself.
  writeFileSync(path, sop("totals", [], { description: "Edited" }));
  await expect
    .poll(async () => (await api.get("/sop/")).body.processes, { timeout: 20_000 })
    .toMatchObject([{ description: "Edited" }]);
});

test("schedules and intervals are cron triggers", async () => {
  const api = await serve();
  const client = sopClient(api);
  await client.register(sop("a", [], { trigger: { type: "schedule", cron: "0 9 * * 1" } }));
  await client.register(
    sop("b", [], { trigger: { type: "schedule", at: ["08:05", "17:30"], timezone: "Europe/Paris" } }),
  );
  await client.register(sop("c", [], { trigger: { type: "interval", interval: "90m" } }));
  expect(
    (await api.get("/api/v1/schedules")).body.items
      .map(({ id, cron, timezone }) => `${id} ${cron} ${timezone}`)
      .sort(),
  ).toEqual([
    ...[
      "a:1 0 9 * * 1 UTC",
      "b:1 5 8 * * * Europe/Paris",
      "b:2 30 17 * * * Europe/Paris",
      "c:1 @every 1h30m UTC",
    ],
  ]);
  expect((await client.get("/sop/c/schema")).process.trigger.interval_seconds).toBe(5400);
  expect(findings(sop("d", [], { trigger: { type: "interval", interval: "4s" } })).errors).toHaveLength(1);
  expect(ticksAfter(timingOf({ cron: "@every 7s" }), 7000, Infinity, 21_000)).toEqual([14_000, 21_000]);

  await api.post("/api/v1/schedules", { workflow: "c", cron: "@every 1s" });
  await expect
    .poll(async () => (await client.get("/sop/instances?process=c&state=completed")).total, {
      timeout: 20_000,
    })
    .toBeGreaterThan(0);
});

test("a webhook trigger checks the signature and maps the payload", async () => {
  const api = await serve({ allowEnv: ["HOOK_*"] }, { env: { HOOK_KEY: "secret" } });
  const client = sopClient(api);
  const hooked = (name, secret_env) =>
    sop(name, [], {
      inputs: [{ name: "n", type: "number", required: true }, ...typed({ text: "string" })],
      trigger: {
        type: "webhook",
        auth: { scheme: "hmac-sha256", secret_env, header: "X-Signature", encoding: "base64", prefix: "v1=" },
        input_mapping: { n: "${payload.rows.0.n}", text: "No. ${payload.rows.0.n}", source: "form" },
      },
    });
  for (const yaml of [hooked("hook", "HOOK_KEY"), hooked("keyless", "HOOK_UNSET"), sop("plain", [])])
    await client.register(yaml);
  const send = (name, text, key = "secret") =>
    api.post(`/sop/triggers/${name}`, text, {
      "x-signature": `v1=${createHmac("sha256", key).update(text).digest("base64")}`,
    });

  const { body } = await send("hook", '{"rows": [{"n": 7}]}');
  expect(body.status).toBe("started");
  expect((await client.get(`/sop/hook/${body.instance_id}`)).inputs).toEqual({
    n: 7,
    text: "No. 7",
    source: "form",
  });
  for (const text of ["{}", '{"rows": [{"n": "seven"}]}'])
    expect(await send("hook", text)).toMatchObject({
      status: 200,
      body: { status: "accepted", action: "logged", reason: expect.any(String) },
    });
  const refusals = [
    send("hook", "{}", "wrong"),
    send("hook", "{"),
    send("keyless", "{}"),
    send("plain", "{}"),
    send("absent", "{}"),
  ];
  expect((await Promise.all(refusals)).map(({ status, body }) => `${status} ${body.error}`)).toEqual([
    ...[
      "401 invalid_signature",
      "400 invalid_payload",
      "500 trigger_misconfigured",
      "404 trigger_not_configured",
      "404 not_found",
    ],
  ]);
});

test("OPENSOP_API_TOKEN is the administrator's token only where there is no other", () => {
  const env = { OPENSOP_API_TOKEN: "sop" };
  const config = join(folderWith({ "waybill.yaml": "token: own" }), "waybill.yaml");
  expect(loadSettings({}, env)).toMatchObject({ token: "sop", opensopToken: "sop" });
  expect(loadSettings({}, { ...env, WAYBILL_TOKEN: "own" })).toMatchObject({
    token: "own",
    opensopToken: "sop",
  });
  expect(loadSettings({ config }, env)).toMatchObject({ token: "own", opensopToken: "sop" });
});
