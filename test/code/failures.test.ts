import { defineWorkflow, NonRetryableError } from "@waybill/sdk";
import { expect, test } from "vitest";
import { eventually, latch } from "../support/index.ts";
import { aborted, failureOf, inBothModes, parked, reaches, stepsOf } from "./support.ts";

const fail = (message) => Promise.reject(new Error(message));

async function delaysOf(handle, type) {
  const entries = (await handle.history()).filter((entry) => entry.type === type);
  return entries.map(({ time, data }) => Date.parse(data.wakeAt) - Date.parse(time));
}

inBothModes((open) => {
  test("each step has its own retries and backoff, and one idempotency key", async () => {
    const keys = new Set();
    const flaky = ({ attempt, idempotencyKey }) =>
      keys.add(idempotencyKey) && attempt < 4 ? fail("not yet") : attempt;
    const workflow = defineWorkflow({ name: "flaky" }, async ({ step }) => [
      await step.run({ name: "a", retry: { max: 3, delay: "10ms", maxDelay: 30 } }, flaky),
      await step.run({ name: "b", retry: { max: Infinity, delay: 0 } }, flaky),
      await step.run({ name: "c", retry: { max: 1, delay: 5 } }, flaky),
    ]);
    const handle = await (await open([workflow], { linger: 0 })).waybill.start(workflow);

    expect(await failureOf(handle)).toMatchObject({
      message: "not yet",
      stepId: "c",
      code: "FUNCTION_THREW",
    });
    expect(await stepsOf(handle)).toEqual(["a completed 4", "b completed 4", "c failed 2"]);
    expect(await delaysOf(handle, "step.retrying")).toEqual([10, 20, 30, 0, 0, 0, 5]);
    expect([...keys]).toEqual(["a", "b", "c"].map((id) => `${handle.id}/${id}`));
  });

  test("a step is retried by default, and holds no slot meanwhile", async () => {
    const workflow = defineWorkflow({ name: "default" }, ({ step }) =>
      step.run("s", ({ attempt }) => (attempt === 1 ? fail("once") : "ok")),
    );
    const handle = await (await open([workflow])).waybill.start(workflow);
    expect(await handle.result()).toBe("ok");
    expect(await delaysOf(handle, "step.retrying")).toEqual([1000]);
    expect((await handle.history()).filter(({ type }) => type === "worker.released")).toHaveLength(1);
  });

  test("a function's own error fails it at once, unless it has a retry policy", async () => {
    let steps = 0;
    const run = async ({ input, step, execution }) => {
      await step.run("once", () => ++steps);
      if (input.final) throw new NonRetryableError("final");
      if (input.inStep) await step.run({ name: "bad", retry: { max: 0 } }, () => fail("in a step"));
      return execution.attempt < input.needs ? fail(`attempt ${execution.attempt}`) : execution.attempt;
    };
    const plain = defineWorkflow({ name: "plain" }, run);
    const twice = defineWorkflow({ name: "twice", retry: { max: 2, delay: "5ms" } }, run);
    const endless = defineWorkflow({ name: "endless", retry: { max: Infinity, delay: 0 } }, run);
    const { waybill, failure, ...it } = await open([plain, twice, endless]);

    expect(await failure(plain, { needs: 2 })).toMatchObject({ message: "attempt 1", stepId: undefined });
    const handle = await waybill.start(twice, { needs: 4 });
    expect(await failureOf(handle)).toMatchObject({ message: "attempt 3" });
    expect(await delaysOf(handle, "function.retrying")).toEqual([5, 10]);
    expect(await it.run(endless, { needs: 12 })).toBe(12);
    expect(await failure(endless, { final: true })).toMatchObject({ name: "NonRetryableError" });
    expect(await failure(endless, { inStep: true })).toMatchObject({ stepId: "bad" });
    expect(steps).toBe(5);
  });

  test("the cap on attempts fails the execution, which no catch or retry can stop", async () => {
    let ran = 0;
    const workflow = defineWorkflow({ name: "runaway", retry: { max: 5, delay: 0 } }, async ({ step }) => {
      for (let n = 0; n < 100; n++) await step.run("again", () => ++ran).catch(() => {});
    });
    const { failure } = await open([workflow], { settings: { maxAttempts: 20 } });
    expect(await failure(workflow)).toMatchObject({
      code: "LIMIT_EXCEEDED",
      message: expect.stringContaining("20 step attempts (maxAttempts)"),
    });
    expect(ran).toBe(20);
  });

  test("a deadline ends a wait, and a retry that would pass it is not made", async () => {
    const retry = { max: 5, delay: "2h" };
    const workflow = defineWorkflow({ name: "late", retry }, ({ input: { how }, step }) => {
      if (how === "sleep") return step.sleep("s", "1d");
      return how === "step" ? step.run({ name: "s", retry }, () => fail("step")) : fail("function");
    });
    const { waybill, failure } = await open([workflow]);
    const within = (ms) => ({ deadline: new Date(Date.now() + ms) });

    expect(await failure(workflow, { how: "sleep" }, within(200))).toMatchObject({ code: "TIMEOUT" });
    expect(await failure(workflow, { how: "step" }, within(3_600_000))).toMatchObject({ message: "step" });
    expect(await failure(workflow, { how: "throw" }, within(3_600_000))).toMatchObject({
      message: "function",
    });
    const overdue = await waybill.start(workflow, { how: "step" }, within(-1));
    expect(await failureOf(overdue)).toMatchObject({ code: "TIMEOUT" });
    expect(await stepsOf(overdue)).toEqual([]);
  });

  test("an attempt that times out is told to stop, and its late result is refused", async () => {
    const late = latch();
    const workflow = defineWorkflow({ name: "slow" }, ({ step }) =>
      step.run({ name: "s", timeout: "500ms", retry: { max: 9, delay: 0 } }, async ({ attempt, signal }) => {
        if (attempt > 1) return late.opened.then(() => "a later attempt");
        await aborted(signal);
        late.open(signal.reason.code);
        return "the first attempt";
      }),
    );
    expect(await (await open([workflow])).run(workflow)).toBe("a later attempt");
    expect(await late.opened).toBe("TIMEOUT");
  });

  test("a cancel aborts the signals, stores no later result, and reaches children", async () => {
    const [running, reasons, after] = [latch(), [], []];
    const child = defineWorkflow({ name: "child" }, ({ step }) => step.sleep("s", "1d"));
    const workflow = defineWorkflow({ name: "doomed" }, async ({ step, signal }) => {
      signal.addEventListener("abort", () => reasons.push(signal.reason.message));
      const work = step.run("work", async (context) => {
        running.open();
        await aborted(context.signal);
        return reasons.push(context.signal.reason.code);
      });
      await Promise.allSettled([work, step.runWorkflow(child)]);
      await step.run("after", () => after.push(1));
    });
    const { waybill, worker } = await open([workflow, child]);
    const handle = await waybill.start(workflow);
    await running.opened;
    const childId = await eventually(async () => (await handle.describe()).steps[1].runId.toString());
    await handle.cancel("Not needed");

    expect(await failureOf(handle)).toMatchObject({ status: "cancelled", message: "Not needed" });
    await eventually(() => expect(reasons.sort()).toEqual(["CANCELLED", "Not needed"]));
    await reaches(waybill.execution(childId), { status: "cancelled" });
    await eventually(() => expect(worker.active).toBe(0));
    expect([await stepsOf(handle), after]).toEqual([["work cancelled 1", "child cancelled 1"], []]);
  });

  test("a pause keeps the running step's result and starts no other until the resume", async () => {
    const [running, finish, ran] = [latch(), latch(), []];
    const workflow = defineWorkflow({ name: "pausable" }, async ({ step }) => {
      await step.run("one", () => ran.push("one") && (running.open() ?? finish.opened));
      return step.run("two", () => ran.push("two"));
    });
    const handle = await (await open([workflow])).waybill.start(workflow);
    await running.opened;
    await handle.pause();
    finish.open();
    await reaches(handle, { status: "paused", worker: null, waitingForWorker: false });
    expect(await stepsOf(handle)).toEqual(["one completed 1"]);

    await handle.resume();
    expect([await handle.result(), ran]).toEqual([2, ["one", "two"]]);
  });

  test("an operator retries or skips the step that failed, and a caught failure stays as it was", async () => {
    const ran = [];
    let broken = true;
    const attempt = (name, fails) => [
      { name, retry: { max: 0 } },
      () => (ran.push(name) && fails() ? fail(name) : name),
    ];
    const workflow = defineWorkflow({ name: "mendable" }, async ({ step }) => [
      await step.run(...attempt("caught", () => true)).catch(() => "handled"),
      ...(await Promise.all([
        step
          .run(...attempt("fatal", () => broken))
          .catch((cause) => Promise.reject(new Error("wrapped", { cause }))),
        step.waitForSignal("sibling"),
      ])),
      await step.run(...attempt("hopeless", () => true)),
    ]);
    const { waybill } = await open([workflow]);
    const handle = await waybill.start(workflow);
    expect(await failureOf(handle)).toMatchObject({ message: "wrapped", stepId: "fatal" });
    broken = false;
    await handle.retry();
    await handle.signal("sibling", "sibling");
    expect(await failureOf(handle)).toMatchObject({ stepId: "hopeless" });
    await waybill.api.skipStep({ id: handle.id, stepId: "hopeless" });

    expect(await handle.result()).toEqual(["handled", "fatal", "sibling", null]);
    expect(ran).toEqual(["caught", "fatal", "fatal", "hopeless"]);
  });

  test("only the function adds steps", async () => {
    const workflow = defineWorkflow({ name: "closed" }, ({ step }) => step.waitForSignal("never"));
    const { waybill } = await open([workflow]);
    const handle = await waybill.start(workflow);
    await parked(handle);
    const body = { steps: [{ id: "extra", set: 1 }] };
    await expect(waybill.api.addSteps({ id: handle.id, body })).rejects.toMatchObject({
      code: "WRONG_STATE",
    });
    await expect(handle.result({ timeout: 30 })).rejects.toMatchObject({ name: "TimeoutError" });
  });
});
