import { readFileSync } from "node:fs";
import { join } from "node:path";
import { opcodeDecision, opcodeEvents, opcodeRun, opcodeSource, opcodeSteps } from "@waybill/orchestrator";
import { expect, test } from "vitest";
import { eventually, hang, scratchFolder, serve, standIn } from "../support/index.ts";
import { act, after, converted, file, of, value } from "./support.ts";

const [condition, loop, parallel, wait, reasoning] = [
  "condition",
  "loop",
  "parallel",
  "wait",
  "reasoning",
].map(of);
const fail = (id, rest) => act(id, "workflow.fail", { reason: "No" }, rest);

/** Runs a file and then its conversion, which must agree. Gives the first as OPCODE's tools show it. */
async function run(api, workflow, input = {}, attend = async () => {}) {
  const source = opcodeSource(workflow);
  const lookUp = opcodeSteps(source);
  const runs = [];
  for (const text of [source, converted(source).replace("name: flow", "name: converted")]) {
    const { id } = await api.start(text, { input });
    await attend(id, lookUp);
    runs.push(opcodeRun(await api.ended(id), lookUp));
  }
  const stable = (each) =>
    JSON.stringify(each, (key, item) => (/^Date$|_at$|_ms$/.test(key) ? undefined : item)).replaceAll(
      each.workflow_id,
      "",
    );
  expect(stable(runs[1])).toBe(stable(runs[0]));
  const by = (field) =>
    Object.fromEntries(Object.entries(runs[0].steps).map(([id, step]) => [id, step[field]]));
  return { ...runs[0], outputs: by("output"), statuses: by("status") };
}

test("actions take OPCODE's parameters and give its outputs", async () => {
  const folder = scratchFolder();
  const api = await serve({ allowShell: true, fsRoots: [folder], vaultPassphrase: "a long passphrase" });
  const peer = await standIn(({ url }) => ({
    status: url === "/lost" ? 404 : 200,
    headers: { "x-rate-limit": "9" },
    body: { n: [4] },
  }));
  await api.send("PUT", "/api/v1/secrets/KEY", { value: "s3cret-value" });
  const auth = { type: "api_key", header_name: "X-Key", header_value: "${{secrets.KEY}}" };
  const { outputs, error } = await run(
    api,
    file([
      act("get", "http.get", { url: "${{inputs.url}}/lost", stray: "${{nothing}}", timeout: "1500000us" }),
      act(
        "put",
        "http.request",
        {
          method: "PUT",
          url: "${{inputs.url}}/put",
          auth,
          body: { code: "${{steps.get.output.status_code}}", all: "${{steps.get.output.body}}" },
        },
        after("get"),
      ),
      act("text", "http.post", { url: "${{inputs.url}}/text", body: "${{inputs.words}}" }),
      act("exit", "shell.exec", { command: "sh", args: ["-c", "echo $0; exit 3", 12] }),
      act("pipe", "shell.exec", {
        command: "echo",
        args: ["${{inputs.words}}", "|", "tr", "a", "A"],
        shell: true,
      }),
      act(
        "write",
        "fs.write",
        { path: "d/a.json", content: "${{steps.get.output.body}}", create_dirs: true },
        after("get"),
      ),
      act("stat", "fs.stat", { path: "d/a.json" }, after("write")),
      act("list", "fs.list", { path: "d", pattern: "" }, after("write")),
      act(
        "match",
        "assert.matches",
        { value: "${{steps.get.output.status}}", pattern: "\\d+" },
        after("get"),
      ),
      act(
        "sum",
        "expr.eval",
        { expression: "sum(data.n) + steps.exit.exit_code", data: "${{steps.get.output.body}}" },
        after("get"),
      ),
      act("notify", "workflow.notify", { message: "Hi" }),
    ]),
    { url: peer.url, words: 'a "b"; c' },
  );
  expect(error).toBeUndefined();
  expect(outputs.get).toEqual({
    status_code: 404,
    status: "404 Not Found",
    body: { n: [4] },
    content_type: "application/json",
    headers: expect.objectContaining({ "X-Rate-Limit": "9", "Content-Type": "application/json" }),
    duration_ms: expect.any(Number),
  });
  expect(outputs.exit).toEqual({
    stdout: 12,
    stdout_raw: "12\n",
    stderr: "",
    exit_code: 3,
    killed: false,
    duration_ms: expect.any(Number),
  });
  expect(outputs).toMatchObject({
    pipe: { stdout: 'A "b"; c\n' },
    stat: { size: 9, is_dir: false, permissions: "0644", modified_at: expect.any(String) },
    list: { entries: [{ name: "a.json", is_dir: false }] },
    match: { pass: true, matches: "404" },
    sum: { result: 7 },
    notify: { notified: true },
  });
  const sent = (url) => peer.requests.find((request) => request.url === url);
  expect(sent("/put")).toMatchObject({
    method: "PUT",
    headers: { "x-key": "s3cret-value" },
    body: { code: "404", all: { n: [4] } },
  });
  expect(sent("/text").text).toBe(JSON.stringify('a "b"; c'));
  expect(readFileSync(join(folder, "d/a.json"), "utf8")).toBe('{"n":[4]}');
});

test("conditions, loops, branches and waits have OPCODE's ids, scopes and outputs", async () => {
  const api = await serve();
  const item = [value("v", "iter.item")];
  await api.register(file([value("twice", "int(n) * 2")], {}, { name: "My child" }));
  const { outputs, statuses, error } = await run(
    api,
    file(
      [
        value("v", "{rows: inputs.rows}"),
        condition(
          "pick",
          {
            expression: "inputs.kind",
            branches: { "a.b c": [value("v", "len(steps.v.result.rows)")], x: [value("v", "0")] },
          },
          after("v"),
        ),
        condition("empty", { expression: "1 + 1", branches: { 2: null } }),
        condition("none", { expression: "has(inputs.no)", branches: { true: [value("1st", "1")] } }),
        loop("each", {
          over: "inputs.rows",
          max_iter: 2,
          body: [{ ...value("v", "iter.index"), condition: "[3].exists(item, item == iter.item)" }],
        }),
        loop("never", { mode: "while", condition: "false", body: item }),
        loop("while", {
          mode: "while",
          condition: "iter.index < 9",
          max_iter: 2,
          body: [value("i", "iter.index")],
        }),
        loop("until", {
          mode: "until",
          condition: "steps.n.result == 1",
          max_iter: 5,
          body: [value("n", "iter.index")],
        }),
        loop("path", { over: ".steps.v.output.result.rows", max_iter: 1, body: item }, after("v")),
        loop("jq", { over: "[.steps.v.output.result.rows[] | select(. > 4)]", body: item }, after("v")),
        parallel("all", { branches: [[value("a", "1")], []] }),
        parallel("race", {
          mode: "race",
          branches: [
            [value("no", "int('x')")],
            [wait("slow", { duration: "1h" })],
            [wait("soon", { duration: "5ms" })],
          ],
        }),
        wait("hear", { signal: "go" }),
        act("child", "workflow.run", {
          template_name: "My child",
          version: "v1",
          params: { n: "${{inputs.rows[0]}}" },
        }),
        act("keep", "workflow.context", {
          action: "update",
          workflow_id: "${{workflow.run_id}}",
          data: { k: "kept" },
        }),
        value(
          "read",
          "[steps['pick.a.b c.v'].result, steps['until.iter_0.n'].result, context.k]",
          after("pick"),
        ),
      ],
      { inputs: { kind: "a.b c" } },
    ),
    { rows: [3, 4, 5] },
    (id) => api.post(`/api/v1/executions/${id}/signals/go`, { a: 1 }),
  );
  expect(error).toBeUndefined();
  expect(outputs).toMatchObject({
    pick: { branch: "a.b c", output: { result: 3 } },
    "pick.a.b c.v": { result: 3 },
    none: { branch: "false", skipped: true },
    each: { iterations: 2, results: [{ result: 0 }, null] },
    never: { iterations: 0, results: null },
    while: { iterations: 2 },
    until: { iterations: 2 },
    "until.iter_1.n": { result: 1 },
    path: { results: [{ result: 3 }] },
    jq: { results: [{ result: 5 }] },
    all: { mode: "all", branches: [{ result: 1 }, null] },
    race: { mode: "race", winner: 2, output: { waited: 5 } },
    hear: { signal: "go", payload: { a: 1 } },
    child: { result: 6 },
    read: { result: [3, 0, "kept"] },
  });
  expect(outputs.empty).toEqual({ branch: "2" });
  expect(Object.keys(outputs.keep)).toEqual(["updated", "workflow_id"]);
  expect(statuses).toMatchObject({
    "each.iter_1.v": "skipped",
    "race.branch_0.no": "failed",
    "race.branch_1.slow": "skipped",
  });
  expect(Object.keys(statuses).filter((id) => /items|nothing/.test(id))).toEqual([]);
});

test("a nested decision pauses the run and its later waves, and one that times out takes its fallback", async () => {
  const api = await serve();
  const options = [{ id: "yes", description: "Go on" }, { id: "no" }];
  const data_inject = {
    item: "loop.item",
    sum: "steps['first'].result",
    text: "n=${{loop.index}}",
    lost: "steps.first.output.no",
  };
  const ask = reasoning("ask", {
    prompt_context: "Ship?",
    options,
    data_inject,
    timeout: "1h",
    fallback: "no",
    target_agent: "bot",
  });
  const { outputs, workflow_id } = await run(
    api,
    file([
      value("first", "1"),
      value("second", "2", after("first")),
      loop("each", { over: '["a"]', body: [ask, value("then", "steps.ask.choice")] }, after("first")),
      reasoning("late", { options, timeout: "1ms", fallback: "no" }, after("second")),
    ]),
    {},
    async (id, lookUp) => {
      const { taskId } = await api.step(id, "each[0].ask", { status: "waiting" });
      const [execution, task] = [await api.execution(id), (await api.get(`/api/v1/tasks/${taskId}`)).body];
      expect(opcodeRun(execution, lookUp)).toMatchObject({
        status: "suspended",
        steps: { "each.iter_0.ask": { status: "suspended" }, late: { status: "pending" } },
      });
      expect(opcodeDecision(task, execution, lookUp)).toMatchObject({
        step_id: "each.iter_0.ask",
        target_agent_id: "bot",
        options,
        fallback: "no",
        status: "pending",
        context: {
          prompt_context: "Ship?",
          step_outputs: { first: { result: 1 } },
          data_inject: { item: "a", sum: 1, text: "n=0", lost: "steps.first.output.no" },
        },
      });
      await api.post(`/api/v1/tasks/${taskId}/resolve`, { choice: "yes" });
    },
  );
  expect(outputs).toMatchObject({ each: { results: [{ result: "yes" }] }, late: { choice: "no" } });

  const { source, format } = (await api.get("/api/v1/workflows/flow")).body;
  expect([format, JSON.parse(source).definition.steps.length]).toEqual(["opcode", 4]);
  expect((await api.get("/api/v1/workflows/converted")).body.format).toBe("waybill");
  const events = opcodeEvents(workflow_id, await api.history(workflow_id), opcodeSteps(source));
  const typesOf = (id) => events.filter(({ step_id }) => step_id === id).map(({ event_type }) => event_type);
  expect(typesOf("each")).toEqual([
    "step_started",
    "loop_iter_started",
    "loop_iter_completed",
    "loop_completed",
    "step_completed",
  ]);
  expect(typesOf("each.iter_0.ask")).toEqual([
    "step_started",
    "decision_requested",
    "step_suspended",
    "decision_resolved",
    "step_completed",
  ]);
});

test("retries, strategies, timeouts and hooks", async () => {
  const api = await serve({ breakerThreshold: 100 });
  const peer = await standIn(({ url }) => (url === "/hang" ? hang() : { status: Number(url.slice(1)) }));
  const call = (path, rest) =>
    act("call", "http.get", { url: `${peer.url}/${path}`, fail_on_error_status: true }, rest);
  const hooks = {
    on_complete: fail("done"),
    on_error: { action: "expr.eval", params: { expression: "'told'" } },
  };
  const retry = { max: 2 };

  const exhausted = await run(api, file([call(503, { retry, on_error: { strategy: "retry" } })], hooks));
  expect(exhausted).toMatchObject({ status: "failed", error: { code: "RETRY_EXHAUSTED", step_id: "call" } });
  expect(exhausted.steps).toMatchObject({
    call: { retry_count: 2 },
    done: { status: "pending" },
    on_error: { output: { result: "told" } },
  });
  expect((await run(api, file([call(400, { retry })]))).error.code).toBe("NON_RETRYABLE");
  expect(peer.requests.length).toBe(2 * (3 + 1));
  expect((await run(api, file([call("hang", { timeout: "20ms" })]))).steps.call.error.code).toBe(
    "TIMEOUT_ERROR",
  );

  const saved = await run(
    api,
    file(
      [
        value("backup", "'spare'", { condition: "!('main' in steps)" }),
        fail("main", { on_error: { strategy: "fallback_step", fallback_step: "backup" } }),
        fail("quiet", { on_error: { strategy: "ignore" }, retry: null, condition: "" }),
        value("next", "steps.main?.x ?? steps.backup.result", after("main")),
      ],
      hooks,
    ),
  );
  expect(saved).toMatchObject({ status: "completed", outputs: { next: { result: "spare" } } });
  expect(saved.statuses).toEqual({
    main: "failed",
    quiet: "skipped",
    backup: "completed",
    next: "completed",
    done: "failed",
  });

  const slow = (on_timeout) => file([wait("long", { duration: "1h" })], { timeout: "5ms", on_timeout });
  expect(await run(api, slow("fail"))).toMatchObject({ status: "failed", error: { code: "TIMEOUT_ERROR" } });
  expect((await run(api, slow("cancel"))).status).toBe("cancelled");
  const { id } = await api.start(slow("suspend"));
  await eventually(async () => expect((await api.execution(id)).status).toBe("paused"));
});

test("a child's name may be computed, and steps may be read whole or by a computed id", async () => {
  const api = await serve();
  await api.post("/api/v1/workflows", file([value("twice", "inputs.n * 2")], {}, { name: "job-double" }));
  const pick = (id, number) =>
    condition(id, { expression: "true", branches: { true: [value("in", number)] } });
  const { outputs, error } = await run(
    api,
    file([
      value("a", "1"),
      value("never", "2", { condition: "false" }),
      pick("left", "3"),
      pick("right", "4"),
      value("ids", "sort(keys(steps))", after("a")),
      value("chosen", "steps[inputs.id].result", { depends_on: ["a"], condition: "inputs.id in steps" }),
      act("call", "workflow.run", { template_name: "job-${{inputs.job}}", params: { n: 4 } }),
    ]),
    { job: "double", id: "right.true.in" },
  );
  expect(error).toBeUndefined();
  expect(outputs).toMatchObject({
    call: { result: 8 },
    ids: { result: ["a", "call", "left", "left.true.in", "right", "right.true.in"] },
    chosen: { result: 4 },
  });
});
