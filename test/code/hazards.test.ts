import { buildCommand, defineWorkflow, StepError } from "@waybill/sdk";
import { expect, test, vi } from "vitest";
import { eventually, latch } from "../support/index.ts";
import { failureOf, inBothModes, reaches, stepsOf } from "./support.ts";

const once = (name) => ({ name, retry: { max: 0 } });
const fail = (message) => Promise.reject(new Error(message));

inBothModes((open) => {
  test("steps beside one that fails keep their results, and one retry mends all that failed", async () => {
    const [finish, ran] = [latch(), []];
    let broken = true;
    const workflow = defineWorkflow({ name: "siblings" }, ({ step }) => {
      const run = (name, work) => step.run(once(name), () => ran.push(name) && work());
      return Promise.all([
        run("first", () => (broken ? fail("first") : 1)),
        run("second", () => finish.opened.then(() => (broken ? fail("second") : 2))),
        run("charge", () => finish.opened).then(() => run("receipt", () => 3)),
      ]);
    });
    const handle = await (await open([workflow])).waybill.start(workflow);
    await eventually(async () => expect(await stepsOf(handle)).toContain("first failed 1"));
    finish.open();

    expect(await failureOf(handle)).toMatchObject({ stepId: "first" });
    expect(await stepsOf(handle)).toEqual(["first failed 1", "second failed 1", "charge completed 1"]);
    broken = false;
    await handle.retry();
    expect(await handle.result()).toEqual([1, 2, 3]);
    expect(ran.sort()).toEqual(["charge", "first", "first", "receipt", "second", "second"]);
  });

  test("a later failure that the function has acted on stays through a retry", async () => {
    let broken = true;
    const workflow = defineWorkflow({ name: "acted" }, async ({ step }) => {
      const main = step.run(once("main"), () => (broken ? fail("main") : "main"));
      const side = step.run(once("side"), () => (broken ? fail("side") : "side"));
      return [await side.catch(() => step.run("fallback", () => "fallback")), await main];
    });
    const handle = await (await open([workflow])).waybill.start(workflow);
    expect(await failureOf(handle)).toMatchObject({ stepId: "main" });
    broken = false;
    await handle.retry();
    expect(await handle.result()).toEqual(["fallback", "main"]);
  });

  test("a Promise.any that fails names a step and its reason, and can be retried", async () => {
    let working = "neither";
    const workflow = defineWorkflow({ name: "mirrors" }, ({ step }) =>
      Promise.any(["a", "b"].map((id) => step.run(once(id), () => (id === working ? id : fail(`no ${id}`))))),
    );
    const handle = await (await open([workflow])).waybill.start(workflow);
    expect(await failureOf(handle)).toMatchObject({ stepId: "a", cause: { message: "no a" } });
    working = "b";
    await handle.retry();
    expect(await handle.result()).toBe("b");
  });

  test("steps of different kinds share one numbering, through a replay", async () => {
    const child = defineWorkflow({ name: "same" }, () => "child");
    const workflow = defineWorkflow({ name: "kinds" }, async ({ step }) => [
      await step.run("same", () => "first"),
      await step.sleep("same", 1),
      await step.runWorkflow(child),
      await step.run("same", () => "last"),
    ]);
    const handle = await (await open([workflow, child], { linger: 0 })).waybill.start(workflow);
    expect(await handle.result()).toEqual(["first", null, "child", "last"]);
    expect(await stepsOf(handle)).toEqual(
      ["same", "same:1", "same:2", "same:3"].map((id) => `${id} completed 1`),
    );
  });

  test("a step inside a step is refused, and one after the end never runs", async () => {
    const [ran, kept] = [[], []];
    const workflow = defineWorkflow({ name: "nested" }, ({ step }) => {
      kept.push(step);
      return step.run("outer", () => step.run("inner", () => ran.push("inner")));
    });
    const { failure } = await open([workflow]);
    expect(await failure(workflow)).toMatchObject({ code: "INVALID_STEP", stepId: "outer" });
    void kept[0].run("late", () => ran.push("late"));
    expect(ran).toEqual([]);
  });

  test("a loop that catches a wrong call for ever fails, and the worker lives", async () => {
    const workflow = defineWorkflow({ name: "stubborn" }, async ({ input, step }) => {
      for (;;) await (input.nameless ? step.sleep("", 1) : step.sleep("s", "1 day")).catch(() => {});
    });
    const { failure } = await open([workflow], { settings: { maxAttempts: 5 } });
    expect(await failure(workflow, { nameless: true })).toMatchObject({ code: "INVALID_STEP" });
    expect(await failure(workflow)).toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  test("it starts late, times out and answers a command as a file does, and close() ends a wait", async () => {
    const echo = defineWorkflow({ name: "echo" }, ({ input }) => [input]);
    const slow = defineWorkflow({ name: "slow", timeout: 50 }, ({ step }) => step.sleep("s", "1d"));
    const { waybill, run, failure } = await open([echo, slow]);
    const inputs = [0, "", false, "a\u0000\ud83d"];
    expect((await Promise.all([...inputs, null].map((input) => run(echo, input)))).flat()).toEqual([
      ...inputs,
      {},
    ]);
    expect(await failure(slow)).toMatchObject({ code: "TIMEOUT" });
    const body = buildCommand({ workflow: "echo", input: { n: 1 } });
    expect(await waybill.api.executeWorkflow({ trn: body.target, body, wait: 20 })).toMatchObject({
      result: [{ n: 1 }],
    });
    await expect(run(echo, 1, { startAt: new Date(Number.NaN) })).rejects.toThrow("startAt");

    const late = await waybill.start(echo, 1, { startAt: new Date(Date.now() + 3_600_000) });
    await reaches(late, { status: "pending", waitingForWorker: false });
    await expect(late.result({ timeout: Number.NaN })).rejects.toThrow("not NaN");
    const waiting = failureOf(late);
    await waybill.close();
    expect(await waiting).toMatchObject({ code: "CLOSED" });
  });
});

test("instanceof holds for the errors of another copy of the package, and tells subclasses apart", async () => {
  vi.resetModules();
  const other = await import("../../packages/sdk/errors.ts");
  const error = new other.StepError({ code: "X", message: "x", retryable: false }, "s");
  class Own extends other.StepError {}

  expect(other.StepError).not.toBe(StepError);
  expect(error instanceof StepError).toBe(true);
  expect([error instanceof Own, error instanceof other.ExecutionError]).toEqual([false, false]);
  expect([null, "text", new Error("x")].some((value) => value instanceof StepError)).toBe(false);
});
