import { existsSync } from "node:fs";
import { join } from "node:path";
import { defineWorkflow, NonRetryableError, secret } from "@waybill/sdk";
import { delayed, fails, inTurn, never, TestWaybill, testWorkflow } from "@waybill/sdk/testing";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { folderWith, oneStep } from "../cli/support.ts";
import { ROOT, scratchFolder, standIn } from "../support/index.ts";

const [SECOND, HOUR, DAY] = [1000, 3_600_000, 86_400_000];
const now = "2031-01-01T00:00:00.000Z";
const since = (time) => new Date(time).getTime() - Date.parse(now);
const flow = (run, config) => defineWorkflow({ name: "flow", ...config }, run);
const onboarding = join(ROOT, "examples/workflows/onboard-customer.yaml");
const MAIL = { to: "a@example.com", subject: "Hello", text: "Hi" };

async function open(options) {
  const waybill = await TestWaybill.create({ now, ...options });
  onTestFinished(() => waybill.close());
  return waybill;
}

describe("time", () => {
  test("thirty daily mails are sent at their exact times", async () => {
    const drip = flow(async ({ step }) => {
      for (let day = 0; day < 30; day++) {
        await step.sleep("wait", "1d");
        await step.action("mail", "email.send", MAIL);
      }
      return "done";
    });
    const { output, elapsedMs, calls } = await testWorkflow(drip, { now, actions: { "email.send": {} } });
    expect([output, elapsedMs]).toEqual(["done", 30 * DAY]);
    expect(calls("email.send").map(({ time }) => since(time))).toEqual(
      Array.from({ length: 30 }, (_, day) => (day + 1) * DAY),
    );
  });

  test("a century passes, and what has ended stays readable", async () => {
    const waybill = await open();
    const execution = await waybill.start(oneStep("action: core.sleep\n    with: { ms: 86400000 }"));
    await waybill.advance("36000d");
    expect(since((await execution.describe()).endedAt)).toBe(DAY);
  });

  test("backoffs and timeouts of an action", async () => {
    const file = oneStep(
      "action: http.get\n    with: { url: 'https://shop.example/a' }\n    timeout: 1h\n    retry: { max: 3, delay: 10m }",
    );
    const actions = { "http.get": inTurn(fails("down"), never, delayed("59m", { status: 200 })) };
    const { output, calls, history, elapsedMs } = await testWorkflow(file, { now, actions });
    expect(output).toEqual({ status: 200 });
    expect(calls().map(({ attempt, stepId, time }) => [attempt, stepId, since(time) / 60_000])).toEqual([
      [1, "a", 0],
      [2, "a", 10],
      [3, "a", 90],
    ]);
    const retries = history.filter(({ type }) => type === "step.retrying");
    expect(retries.map(({ data }) => data.error.code)).toEqual(["ACTION_FAILED", "TIMEOUT"]);
    expect(elapsedMs).toBe(149 * 60_000);
  });

  test("the clock waits for a real step, and a mocked one meets its timeout", async () => {
    const slow = flow(({ step }) =>
      step.run({ name: "slow", timeout: "1ms", retry: { max: 1, delay: "1h" } }, async () => {
        await new Promise((resolve) => setTimeout(resolve, 30));
        return "real";
      }),
    );
    expect(await testWorkflow(slow)).toMatchObject({ output: "real", elapsedMs: 0 });
    const { error, elapsedMs } = await testWorkflow(slow, { steps: { slow: never } });
    expect([error.code, elapsedMs]).toEqual(["TIMEOUT", HOUR + 2]);
  });

  test("a failed step waits ten seconds at most for one beside it, and the function's own error not at all", async () => {
    const pair = flow(({ input, step }) =>
      Promise.all([
        step.run("endless", () => 1),
        input.own ? Promise.reject(new Error("own")) : step.action("bad", "core.fail", {}),
      ]),
    );
    const steps = { endless: never };
    expect(await testWorkflow(pair, { steps })).toMatchObject({
      error: { stepId: "bad" },
      elapsedMs: 10 * SECOND,
    });
    expect(await testWorkflow(pair, { steps, input: { own: true } })).toMatchObject({
      status: "failed",
      elapsedMs: 0,
    });
  });

  test("the retries of a function and the deadline of an execution", async () => {
    const throwing = flow(() => Promise.reject(new Error("no")), {
      retry: { max: 2, delay: "1d", maxDelay: "9d" },
    });
    expect(await testWorkflow(throwing)).toMatchObject({ status: "failed", elapsedMs: 3 * DAY });
    const waiting = flow(({ step }) => step.waitForSignal("go"), { timeout: "90d" });
    expect(await testWorkflow(waiting)).toMatchObject({ error: { code: "TIMEOUT" }, elapsedMs: 90 * DAY });
  });

  test("many slow actions at once all take their own time", async () => {
    const wide = flow(({ step }) =>
      Promise.all(Array.from({ length: 150 }, () => step.action("one", "own.slow"))),
    );
    const { elapsedMs } = await testWorkflow(wide, { actions: { "own.slow": delayed("1d") } });
    expect(elapsedMs).toBe(DAY);
  });

  test("the runner's fake timers do not stop it", async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const { elapsedMs } = await testWorkflow(flow(({ step }) => step.sleep("nap", "2d")));
    expect(elapsedMs).toBe(2 * DAY);
  });
});

describe("tasks and signals", () => {
  test("mocks answer them, also later", async () => {
    const { output, elapsedMs, calls, history } = await testWorkflow(onboarding, {
      tasks: { review: delayed("36h", "approve") },
      signals: { "identity-verified": delayed("2h", { verified: true }) },
    });
    expect(output).toMatchObject({ onboarded: true, identity: { verified: true } });
    expect(elapsedMs).toBe(38 * HOUR);
    expect(calls("review")[0].input).toMatchObject({ options: ["approve", "reject"] });
    expect(history.filter(({ type }) => type === "task.reminded")).toHaveLength(1);
  });

  test("a task that nobody answers takes its fallback, and its notices need no mock", async () => {
    const task = { title: "Go?", options: ["yes", "no"], fallback: "no", timeout: "60h" };
    const asking = flow(({ step }) => step.task("ask", { ...task, notify: "#ops", remindAfter: "1d" }));
    const { output, calls } = await testWorkflow(asking, { now });
    expect(output.choice).toBe("no");
    expect(calls("task.notify").map(({ time }) => since(time))).toEqual([0, DAY, 2 * DAY]);
  });

  test("step by step", async () => {
    const waybill = await open();
    const execution = await waybill.start(onboarding, { seats: 60 });
    expect(await execution.status()).toBe("waiting");
    await waybill.advance("1d");
    expect(await execution.tasks()).toMatchObject([{ stepId: "review", reminders: 1 }]);
    await expect(execution.answer("reveiw", "approve")).rejects.toThrow('These do: "review"');
    await expect(execution.answer("review", "maybe")).rejects.toThrow("must be one of approve, reject");
    await execution.answer("review", { choice: "approve" });
    await execution.signal("identity-verified", { by: "post" }, { after: "3d" });
    await execution.signal("too-late", null, { at: "2031-03-01" });
    await waybill.advance(3 * DAY - 1);
    expect(await execution.status()).toBe("waiting");
    await waybill.advance(1);
    expect(await execution.status()).toBe("completed");
    await waybill.advance("90d");
    expect([(await execution.result()).identity, since(waybill.now)]).toEqual([{ by: "post" }, 94 * DAY]);
  });

  test("each wait in a loop gets the next body, and an early signal comes first", async () => {
    const thrice = flow(async ({ step }) => {
      await step.sleep("first", "1s");
      return [await step.waitForSignal("n"), await step.waitForSignal("n"), await step.waitForSignal("n")];
    });
    const waybill = await open({ signals: { n: inTurn(1, 2) } });
    const execution = await waybill.start(thrice);
    await execution.signal("n", 0);
    expect(await execution.finish()).toMatchObject({ output: [0, 1, 2], elapsedMs: SECOND });
  });

  test("an answer that does not fit fails the test", async () => {
    await expect(testWorkflow(onboarding, { tasks: { review: "yes" } })).rejects.toMatchObject({
      code: "BAD_ANSWER",
      message: expect.stringContaining("must be one of"),
    });
  });
});

describe("actions", () => {
  test("one with no mock reaches nothing, and fails the test even if the workflow goes on", async () => {
    const shop = await standIn();
    const path = join(scratchFolder(), "written");
    for (const [action, input] of [
      ["http.get", { url: shop.url }],
      ["core.external", { start: { url: shop.url } }],
      ["fs.write", { path, content: "x" }],
      ["shell.exec", { command: `touch ${path}` }],
    ]) {
      const careless = flow(({ step }) => step.action("try", action, input).catch(({ message }) => message));
      await expect(testWorkflow(careless)).rejects.toThrow(`"try" calls ${action}, which is not mocked`);
    }
    expect([shop.requests, existsSync(path)]).toEqual([[], false]);
  });

  test("pure ones run for real, with the test's secrets and env", async () => {
    const pure = flow(async ({ step }) => [
      await step.action("jq", "json.jq", { filter: ".a + 1", data: { a: 1 } }),
      await step.action("call", "own.call", { given: secret("KEY"), other: secret("OTHER") }),
    ]);
    const { output, calls } = await testWorkflow(pure, {
      secrets: { KEY: "k-123456" },
      actions: { "own.call": 7 },
    });
    expect(output).toEqual([{ result: 2, results: [2] }, 7]);
    expect(calls("own.call")[0].input).toEqual({ given: "k-123456", other: "secret-OTHER" });
    expect((await testWorkflow(oneStep("set: ${{ env.A }}"), { env: { A: "b" } })).output).toBe("b");
  });

  test("a mock gets only what the real action would accept", async () => {
    const wrong = flow(({ step }) => step.action("get", "http.get", { uri: "https://shop.example" }));
    const { error, calls } = await testWorkflow(wrong, { actions: { "http.get": {} } });
    expect([error.code, calls()]).toEqual(["INVALID_INPUT", []]);
    expect(error.message).toContain("url");
    const unaddressed = flow(({ step }) => step.action("mail", "email.send", { ...MAIL, to: "nobody" }));
    expect((await testWorkflow(unaddressed, { actions: { "email.send": {} } })).error.code).toBe(
      "INVALID_INPUT",
    );
  });

  test.each([
    ["sql.query", { connection: "shop", query: "SELECT 1" }],
    ["slack.notify", { channel: "#ops", text: "Hi" }],
    ["llm.draft", { prompt: "Write" }],
    ["script.run", { script: "a.py" }],
  ])("%s can be mocked though no setting turns it on", async (action, input) => {
    const using = flow(({ step }) => step.action("use", action, input));
    expect(await testWorkflow(using, { actions: { [action]: "ok" } })).toMatchObject({
      error: null,
      output: "ok",
    });
  });

  test("errors keep their code, and a final one ends the retries", async () => {
    const paying = flow(({ step }) => step.action("pay", "bank.pay", {}, { retry: { max: 5 } }));
    const declined = new NonRetryableError("Declined", { code: "DECLINED" });
    const waybill = await open({ actions: { "bank.pay": inTurn(new Error("Reset"), declined) } });
    await expect((await waybill.start(paying)).result()).rejects.toMatchObject({
      code: "DECLINED",
      stepId: "pay",
    });
    expect(waybill.calls("bank.pay")).toHaveLength(2);
    waybill.mock({ actions: { "bank.pay": (_input, { attempt }) => ({ attempt }) } });
    expect(await (await waybill.start(paying)).result()).toEqual({ attempt: 1 });
  });

  test("a mock may use the test's own handles", async () => {
    const waybill = await open();
    waybill.mock({
      actions: { "own.ask": (_input, call) => waybill.execution(call.executionId).signal("reply", 5) },
    });
    const asking = flow(({ step }) => step.action("ask", "own.ask").then(() => step.waitForSignal("reply")));
    expect(await (await waybill.start(asking)).result()).toBe(5);
  });
});

describe("workflows", () => {
  test("children of either kind, and a stand-in for one", async () => {
    const folder = folderWith({
      "outer.yaml": "name: outer\nsteps:\n  - { id: a, workflow: inner }\n",
      "inner.yaml": "name: inner\nsteps:\n  - { id: z, sleep: 1d }\n  - { id: a, workflow: leaf }\n",
    });
    const leaf = defineWorkflow({ name: "leaf" }, () => "leaf");
    const child = defineWorkflow({ name: "child" }, ({ step }) =>
      step.runWorkflow("outer", {}, { delay: "1d" }),
    );
    const parent = flow(({ step }) => step.runWorkflow(child));
    const workflows = [leaf, join(folder, "outer.yaml")];
    expect(await testWorkflow(parent, { workflows })).toMatchObject({ output: "leaf", elapsedMs: 2 * DAY });
    const standIns = [defineWorkflow({ name: "child" }, () => 1), defineWorkflow({ name: "inner" }, () => 2)];
    expect((await testWorkflow(parent, { workflows: standIns })).output).toBe(1);
    expect((await testWorkflow(join(folder, "outer.yaml"), { workflows: standIns })).output).toBe(2);
  });

  test("a step inside a step is refused, even after an await", async () => {
    const nested = flow(async ({ step }) => {
      await step.run("fine", () => 1);
      await step.run("outer", () => Promise.resolve().then(() => step.sleep("inner", "1d")));
    });
    expect((await testWorkflow(nested)).error).toMatchObject({ code: "INVALID_STEP", stepId: "outer" });
  });

  test("a wrong file, input or setting is refused", async () => {
    await expect(testWorkflow(oneStep("action: core.ecko"))).rejects.toThrow(/:4:\d+.*core\.echo/s);
    await expect(
      testWorkflow(
        flow(() => 1),
        { workflows: [flow(() => 2)] },
      ),
    ).rejects.toThrow("Two workflows");
    await expect(testWorkflow("missing.yaml")).rejects.toThrow("missing.yaml:1:1");
    const typed = flow(() => 1, { input: z.object({ id: z.number() }) });
    await expect(testWorkflow(typed, { input: { id: "7" } })).rejects.toThrow("/input/id");
    await expect(testWorkflow(typed, { settings: { executorUrl: "http://127.0.0.1:1" } })).rejects.toThrow(
      "no setting",
    );
  });

  test("one that can get no further says all that it waits for", async () => {
    const child = defineWorkflow({ name: "child" }, ({ step }) =>
      step.task("ask", { title: "Go?", options: ["yes"] }),
    );
    const stuck = flow(({ step }) =>
      Promise.all([
        step.waitForSignal("paid"),
        step.runWorkflow(child),
        step.runWorkflow({ name: "absent", config: { name: "absent" } }),
        step.action("hang", "own.hang"),
        step.run("block", () => 1),
      ]),
    );
    const { code, message } = await testWorkflow(stuck, {
      actions: { "own.hang": never },
      steps: { block: never },
    }).catch((error) => error);
    expect(code).toBe("STUCK");
    for (const wait of [
      'signal "paid"',
      'child "child"',
      'task "Go?" (yes)',
      '"absent" has no function',
      "mock of own.hang",
      "mock of block",
    ])
      expect(message).toContain(wait);
  });

  test("so does one that is paused, out of time, or in a step that never returns", async () => {
    const waybill = await open({ patience: 50 });
    const napping = await waybill.start(oneStep("sleep: 2d"));
    await expect(napping.finish({ timeout: "1d" })).rejects.toThrow("has not ended after 1d");
    await napping.pause("Audit");
    await expect(napping.result()).rejects.toThrow("is paused (Audit)");
    const hanging = defineWorkflow({ name: "hanging" }, ({ step }) =>
      step.run("hang", () => new Promise(() => {})),
    );
    await expect(waybill.start(hanging)).rejects.toThrow('The step "hang" is still at work');
  });
});
