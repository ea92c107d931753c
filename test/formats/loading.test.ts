import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { defaultSettings } from "@waybill/runtime";
import { expect, test } from "vitest";
import { testWorkflow } from "../../packages/sdk/testing/index.ts";
import { homeOf } from "../../services/orchestrator/definitions/importers/home.ts";
import { scratchFolder, serve, waybill } from "../support/index.ts";
import { act, after, file, of, parse, value } from "./support.ts";

function folderWith(files) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === "string" ? content : JSON.stringify(content, null, "\t"),
    );
  }
  return folder;
}

const EXAMPLES = {
  "parent/workflow.json": {
    definition: {
      steps: [act("call", "workflow.run", { template_name: "child", params: { who: "${{inputs.who}}" } })],
    },
  },
  "child/workflow.json": {
    definition: {
      steps: [
        act("greet", "shell.exec", { command: "sh", args: ["scripts/greet.sh", "${{inputs.who}}"] }),
        value("said", "steps.greet.stdout.said", after("greet")),
      ],
    },
  },
  "child/scripts/greet.sh": `printf '{"said":"Hello, %s"}' "$1"`,
  "child/data/sample.json": { name: "not a workflow" },
  "index.json": ["parent", "child"],
};

test("a folder of workflow.json files is served, with its scripts and without its data", async () => {
  const api = await serve({ workflows: folderWith(EXAMPLES), allowShell: true });
  expect((await api.get("/api/v1/workflows")).body.items.map(({ name }) => name)).toEqual([
    "child",
    "parent",
  ]);
  const { body } = await api.post("/api/v1/workflows/parent/executions", { input: { who: "you" } });
  expect((await api.ended(body.id)).output).toEqual({ result: "Hello, you" });
});

test("run finds a child in the folder beside its own, and convert prints a file that does the same", async () => {
  const cwd = folderWith(EXAMPLES);
  const printed = await waybill(["convert", "child/workflow.json"], { cwd });
  expect(printed.stdout).toMatch(/^name: child\nsteps:\n {2}- id: greet\n {4}action: shell.exec\n/);
  writeFileSync(join(cwd, "converted.yaml"), printed.stdout);
  for (const path of ["parent/workflow.json", "converted.yaml"]) {
    const { stdout, stderr } = await waybill(["run", path, "--allow-shell", "--input", '{"who":"you"}'], {
      cwd,
    });
    expect(stdout, stderr).toContain('"result": "Hello, you"');
  }
});

test("waybill/testing runs one, with mocks in the shape of our actions' results", async () => {
  const workflow = file([
    act("get", "http.get", { url: "http://127.0.0.1/" }),
    of("reasoning")("ask", { options: [{ id: "yes" }] }, after("get")),
    value("end", "[steps.get.status, steps.ask.choice]", after("ask")),
  ]);
  const { output } = await testWorkflow(JSON.stringify(workflow), {
    actions: { "http.get": { status: 201 } },
    tasks: { ask: "yes" },
  });
  expect(output).toEqual({ result: ["201 Created", "yes"] });
});

const FAULTY = `{"name": "faulty", "definition": {"steps": [
  {"id": "late", "depends_on": ["first"], "action": "http.gte"},
  {"id": "first", "action": "http.get",
   "timeout": "1d",
   "params": {"url": "\${{steps.late.output.url}}",
     "body_encoding": "xml"}},
  {"id": "pick", "type": "condition", "config": {"expression": "true", "branches": {"true": [
    {"id": "hash", "action": "crypto.hash",
     "condition": "inputs.a.frob()",
     "params": {"data": "\${{inputs.a + 1}}"}},
    {"id": "log", "action": "workflow.log",
     "params": {"message": "\${{loop.item}}"}}]}}},
  {"id": "child", "action": "workflow.run",
   "params": {"template_name": "later"}}]}}`;

test("faults are reported together, at their lines and paths in the user's file", async () => {
  const api = await serve();
  const { status, body } = await api.post("/api/v1/workflows", FAULTY);
  expect(status).toBe(422);
  expect(body.errors.map(({ line, path }) => `${line} ${path.replace("/definition/steps/", "")}`)).toEqual([
    "2 0/action",
    "4 1/timeout",
    "5 1/params/url",
    "6 1/params/body_encoding",
    "9 2/config/branches/true/0/condition",
    "10 2/config/branches/true/0/params/data",
    "12 2/config/branches/true/1/params/message",
  ]);
  expect(body.errors[2].hint).toBe('Add "late" to the depends_on of "first".');

  const early = await api.post(
    "/api/v1/workflows",
    file([act("child", "workflow.run", { template_name: "later" })]),
  );
  expect(early).toMatchObject({
    status: 201,
    body: { warnings: [{ path: "/definition/steps/0/params/template_name" }] },
  });
});

test.each([
  [[value("a", "1"), value("a", "2")], '"a" is the id of an earlier step'],
  [[value("a", "1", after("b"))], 'names "b", which is not a top-level step'],
  [
    [value("c", "1", after("a")), value("a", "1", after("b")), value("b", "1", after("a"))],
    "makes a cycle: a → b → a",
  ],
  [[{ id: "a", type: "sleep" }], "must be one of"],
  [["a"], "must be"],
  [[of("loop")("a", { mode: "while", body: [value("b", "1")] })], "is required without a condition"],
  [[act("a", "workflow.run", { template_name: "" })], "must be the name of a workflow"],
  [[act("a", "expr.eval", { expression: "data", data: "${{secrets.KEY}}" })], "reads a secret"],
])("refuses %#", (steps, message) => {
  expect(parse(file(steps)).check({}).errors).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test("a schema that cannot be applied is a warning, and wide waves are joined by one step", () => {
  const wide = Array.from({ length: 40 }, (_, n) => value(`s${n}`, "1", n < 20 ? {} : after("s0")));
  const { compiled, check } = parse(file(wide, {}, { input_schema: { type: "object", "x-ui": 1 } }));
  expect(check({})).toMatchObject({ errors: [], warnings: [{ path: "/input_schema" }] });
  expect(compiled.definition.steps[20].needs).toHaveLength(20);
  expect(compiled.definition.steps[40].needs).toEqual(["wave"]);
});

test("written paths start at the file, unless the executor is elsewhere", () => {
  const workflow = file([
    act("a", "shell.exec", { command: "ls", cwd: "sub" }),
    act("b", "fs.copy", { src: "in/${{inputs.a}}", dst: "${{inputs.b}}" }),
  ]);
  const inputs = (...where) => parse(workflow, ...where).compiled.definition.steps.map((step) => step.with);
  expect(inputs("/flows/x/workflow.json")).toMatchObject([
    { cwd: "/flows/x/sub" },
    { src: "/flows/x/in/${{ inputs.a }}", dst: "${{ text(inputs.b) }}" },
  ]);
  expect(inputs(undefined, { workflows: "/flows" })[0].cwd).toBe("/flows/sub");
  expect(inputs("/flows/x/workflow.json", { executorUrl: "http://127.0.0.1:1" })[0].cwd).toBe("sub");
});

test("an importer finds files in the root and beside the file, and nowhere else", () => {
  const folder = folderWith({
    "root/a.txt": "root",
    "root/x/a.txt": "beside",
    "root/x/b.txt": "b",
    "outside.txt": "no",
  });
  symlinkSync(join(folder, "outside.txt"), join(folder, "root/link.txt"));
  const { find } = homeOf(join(folder, "root/x/flow.yaml"), {
    ...defaultSettings(),
    workflows: join(folder, "root"),
  });
  const found = ["./a.txt", "b.txt", "../outside.txt", "link.txt", "x", "none"].map((path) =>
    find(path)?.read().toString(),
  );
  expect(found).toEqual(["root", "b", undefined, undefined, undefined, undefined]);
});
