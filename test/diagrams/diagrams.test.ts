import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { defineWorkflow, Waybill } from "@waybill/sdk";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, serve, waybill } from "../support/index.ts";

const FILE = join(import.meta.dirname, "every-kind.yaml");
const EVERY_KIND = readFileSync(FILE, "utf8");

const draw = async (api, path, format) => (await api.get(`/api/v1/${path}/diagram?format=${format}`)).text;

/** By step id. */
function statusesIn(svg) {
  const found = svg.matchAll(/class="(?:node|group) [^"]*status-(\w+)" data-step="([^"]*)"/g);
  return Object.fromEntries([...found].map(([, status, step]) => [step, status]));
}

function edgesIn(svg, kind) {
  const found = svg.matchAll(new RegExp(`edge-${kind}" data-from="([^"]*)" data-to="([^"]*)"`, "g"));
  return [...found].map(([, from, to]) => `${from}>${to}`).sort();
}

test("a workflow is drawn in each format, with every kind of step and way between steps", async () => {
  const api = await serve();
  await api.register(EVERY_KIND);
  const path = "workflows/every-kind";

  const svg = await draw(api, path, "svg");
  const kinds =
    "action set sleep signal task workflow switch while until parallel race fallback compensation handler";
  for (const kind of kinds.split(" ")) expect(svg).toContain(`kind-${kind}"`);
  expect(edgesIn(svg, "next")).toEqual(
    expect.arrayContaining(["a>c", "a>d", "b>d", "b>e", "c>e", "pay>route"]),
  );
  expect(edgesIn(svg, "next")).not.toContain("a>b");
  expect(edgesIn(svg, "failure")).toEqual(["review>draft"]);
  expect(edgesIn(svg, "uncertain")).toEqual(["draft>review"]);
  expect(edgesIn(svg, "repeat")).toEqual(["child>child", "rest>ask"]);
  expect(svg).not.toMatch(/<style|<script| style=| id=|href/);

  const mermaid = await api.get(`/api/v1/${path}/diagram`);
  expect(mermaid.headers["content-type"]).toBe("text/plain; charset=utf-8");
  expect(mermaid.text).toMatch(/^flowchart TD\n/);
  for (const text of [svg, mermaid.text, await draw(api, path, "ascii")])
    for (const label of ["case rest of world", "if context.rate == 0", "task: Ship it?", "apologise"])
      expect(text).toContain(label);

  const png = await fetch(`${api.url}/api/v1/${path}/diagram?format=png`);
  expect(png.headers.get("content-type")).toBe("image/png");
  const bytes = Buffer.from(await png.arrayBuffer());
  expect(bytes.toString("latin1", 1, 4)).toBe("PNG");
  expect(bytes.readUInt32BE(16)).toBe(2 * Number(/ width="(\d+)"/.exec(svg)[1]));

  await api.register({ name: "every-kind", steps: [{ id: "only", sleep: "1s" }] });
  expect(await draw(api, path, "ascii")).toBe(`every-kind (version 2)

    ╭───────╮
    │ start │
    ╰───┬───╯
        ▼
┌───────────────┐
│ only          │
│ sleep 1s      │
└───────┬───────┘
        ▼
     ╭─────╮
     │ end │
     ╰─────╯
`);
  expect(await draw(api, path, "svg&version=1")).toBe(svg);
  for (const [query, status] of [
    ["format=gif", 422],
    ["wrap=xml", 422],
    ["colour=red", 422],
    ["version=9", 404],
  ])
    expect((await api.get(`/api/v1/${path}/diagram?${query}`)).status, query).toBe(status);
});

test("an execution shows its steps' live statuses under the ids of its view", async () => {
  const api = await serve();
  const { id } = await api.start(EVERY_KIND);
  await api.step(id, "review.robot.verdict", { status: "waiting" });
  const svg = await draw(api, `executions/${id}`, "svg");
  const earlierPass = /\[[01]\]/;
  const steps = (await api.execution(id)).steps.filter((step) => !earlierPass.test(step.id));
  expect(statusesIn(svg)).toEqual(Object.fromEntries(steps.map((step) => [step.id, step.status])));
  expect(await draw(api, `executions/${id}`, "ascii")).toMatch(/duty +SKIPPED/);

  await api.post(`/api/v1/executions/${id}/steps`, { steps: [{ id: "extra", if: "1 == 1", set: 1 }] });
  await api.post(`/api/v1/executions/${id}/signals/verdict`, {});
  await api.ended(id);
  const after = await draw(api, `executions/${id}`, "svg");
  expect(statusesIn(after)).toMatchObject({ "review.person.approve": "cancelled", extra: "completed" });
  expect(after).toContain("if 1 == 1");

  const saga = await api.runToEnd(`
name: saga
steps:
  - id: each
    forEach: "[1, 2, 3, 4]"
    steps:
      - { id: book, action: core.echo, compensate: { action: core.echo } }
      - { id: check, if: item == 3, action: core.fail, with: { message: Sold out } }
onFailure: [{ id: sorry, set: 1 }]`);
  const failed = await draw(api, `executions/${saga.id}`, "svg");
  expect(statusesIn(failed)).toMatchObject({ each: "failed", "each[2].check": "failed" });
  expect(failed).toMatch(/kind-compensation status-completed" data-step="each\[2\]\.book:compensate\.undo"/);
  expect(failed).toContain("kind-handler status-completed");
  for (const line of ["2 of 4 passes done", "1 failed, 2 skipped", "Sold out"])
    expect(failed).toContain(line);
});

test("a function's steps are drawn from its history, side by side where they overlapped", async () => {
  const api = await serve();
  const welcome = defineWorkflow({ name: "welcome" }, async ({ step }) => {
    await step.run({ name: "load" }, () => 1);
    await Promise.all([step.run({ name: '<"crm">' }, () => 1), step.action("mail", "core.echo", {})]);
    await step.waitForSignal("verified");
  });
  const client = await Waybill.connect({ url: api.url });
  const worker = await client.startWorker({ workflows: [welcome] });
  onTestFinished(() => worker.stop().then(() => client.close()));
  const { id } = await client.start(welcome, {});
  await api.step(id, "verified", { status: "waiting" });

  const crm = "&#60;&#34;crm&#34;&#62;";
  const svg = await draw(api, `executions/${id}`, "svg");
  expect(edgesIn(svg, "next")).toEqual([`${crm}>verified`, `load>${crm}`, "load>mail", "mail>verified"]);
  expect(await draw(api, "workflows/welcome", "ascii")).toContain("Its steps appear as it runs.");
});

test("a large execution is abridged around what is happening", async () => {
  const api = await serve();
  const steps = Array.from({ length: 2000 }, (_, n) =>
    n === 900 ? { id: "gate", signal: "go" } : { id: `s${n}`, set: n },
  );
  const { id } = await api.start({ name: "long", steps });
  await api.step(id, "gate", { status: "waiting" });
  const svg = await draw(api, `executions/${id}`, "svg");
  const statuses = statusesIn(svg);
  expect(statuses).toMatchObject({ s0: "completed", s899: "completed", gate: "waiting", s1999: "pending" });
  expect(Object.keys(statuses)).toHaveLength(150);
  const counted = [...svg.matchAll(/>([\d,]+) more steps</g)].map(([, n]) => Number(n.replace(",", "")));
  expect(counted[0] + counted[1]).toBe(1850);
});

test("a diagram needs the scope and the tenant of what it shows", async () => {
  const api = await serve({ token: "admin" });
  const platform = systemPlatform(silentLogger());
  const settings = { ...defaultSettings(), ...api.storage.settings };
  const stores = await openStores(["orchestrator", "executor"], "tool", settings, platform);
  const tokens = new Tokens(Object.values(stores), platform);
  const holder = async (tenant, scope) => api.as((await tokens.create({ tenant, scopes: [scope] })).token);
  const owner = await holder("acme", "*");
  const { id } = await owner.runToEnd({ name: "own", steps: [{ id: "a", set: 1 }] });
  const callers = [
    [await holder("acme", "workflows:read"), [200, 403]],
    [await holder("acme", "executions:read"), [403, 200]],
    [await holder("other", "*"), [404, 404]],
    [api.anonymous, [401, 401]],
  ];
  await closeStores(stores);
  for (const [caller, expected] of callers) {
    const replies = await Promise.all(
      ["workflows/own", `executions/${id}`].map((path) => caller.get(`/api/v1/${path}/diagram`)),
    );
    expect(replies.map(({ status }) => status)).toEqual(expected);
  }
});

test("waybill diagram draws a file, a registered workflow and an execution", async () => {
  const api = await serve();
  const { id } = await api.runToEnd({ name: "tiny", steps: [{ id: "a", set: 1 }] });
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "bad.yaml"), "name: bad\nsteps:\n  - { id: a, set: 1, needs: [a] }\n");
  const run = (...args) => waybill(["diagram", ...args], { cwd, env: { WAYBILL_URL: api.url } });
  const [file, workflow, execution, invalid, unknown] = await Promise.all([
    run(FILE),
    run("tiny", "--output", "tiny.PNG"),
    run(id, "--format", "mermaid"),
    run("bad.yaml"),
    run("tiny", "--output", "tiny.gif"),
  ]);
  expect(file.stdout).toContain("│ draft ");
  expect(workflow.stdout).toBe("Wrote tiny.PNG\n");
  const png = await fetch(`${api.url}/api/v1/workflows/tiny/diagram?format=png`);
  expect(readFileSync(join(cwd, "tiny.PNG")).equals(Buffer.from(await png.arrayBuffer()))).toBe(true);
  expect(execution.stdout).toBe(await draw(api, `executions/${id}`, "mermaid"));
  expect(invalid).toMatchObject({ code: 1, stderr: expect.stringContaining("bad.yaml:3") });
  expect(unknown).toMatchObject({ code: 1, stderr: expect.stringContaining("Add --format") });
});
