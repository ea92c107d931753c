import { defineWorkflow, secret, workflowSpec } from "@waybill/sdk";
import { expect, test } from "vitest";
import { z } from "zod";
import { eventually, latch, standIn } from "../support/index.ts";
import { failureOf, inBothModes, parked, reaches, stepsOf } from "./support.ts";

inBothModes((open) => {
  test("a live function runs once from top to bottom, and repeated names are numbered", async () => {
    let entered = 0;
    const workflow = defineWorkflow({ name: "count" }, async ({ input, step }) => {
      entered++;
      let total = await step.run("add:1", () => input.from);
      for (const n of [1, 2, 3]) total = await step.run({ name: "add" }, async () => total + n);
      return step.action("email.send", "core.echo", { total });
    });
    const { waybill } = await open([workflow], { linger: "1m" });
    const handle = await waybill.start(workflow, { from: 10 });

    expect(await handle.result()).toEqual({ total: 16 });
    expect(entered).toBe(1);
    expect(await stepsOf(handle)).toEqual(
      ["add:1", "add", "add:2", "add:3", "email_send"].map((id) => `${id} completed 1`),
    );
    expect((await handle.history()).map(({ type }) => type).slice(0, 4)).toEqual([
      ...["execution.started", "worker.claimed", "step.started", "step.completed"],
    ]);
  });

  test("a sleep frees the slot and the memory, and the replay repeats no step", async () => {
    const ran = [];
    const sleeper = defineWorkflow({ name: "sleeper" }, async ({ input, step }) => {
      const before = await step.run("before", () => ran.push(`before ${input.time}`));
      await step.sleep("nap", input.time);
      return [before, await step.run("after", () => ran.push(`after ${input.time}`))];
    });
    const { waybill, worker, run } = await open([sleeper], { concurrency: 1, linger: 0 });
    const long = await waybill.start(sleeper, { time: "30d" });
    const { steps } = await parked(long);
    await eventually(() => expect(worker.active).toBe(0));

    expect(Date.parse(steps[1].wakeAt) - Date.parse(steps[1].startedAt)).toBe(30 * 86_400_000);
    expect(await run(sleeper, { time: 50 })).toEqual([2, 3]);
    expect(ran).toEqual(["before 30d", "before 50", "after 50"]);
  });

  test("Promise.all runs steps at once, and each is stored as it ends", async () => {
    const [both, slow] = [latch(), latch()];
    const workflow = defineWorkflow({ name: "pair" }, ({ step }) =>
      Promise.all([
        step.run("slow", () => slow.opened.then(() => "s")),
        step.run("one", () => both.opened.then(() => 1)),
        step.run("other", () => void both.open()),
      ]),
    );
    const handle = await (await open([workflow])).waybill.start(workflow);
    await eventually(async () =>
      expect(await stepsOf(handle)).toEqual(["slow running 1", "one completed 1", "other completed 1"]),
    );
    slow.open();
    expect(await handle.result()).toEqual(["s", 1, null]);
  });

  test("the loser of a race is cancelled when the function returns", async () => {
    const workflow = defineWorkflow({ name: "race" }, ({ step }) =>
      Promise.race([step.sleep("patience", "1d"), step.waitForSignal("reply")]),
    );
    const handle = await (await open([workflow])).waybill.start(workflow);
    await parked(handle);
    await handle.signal("reply", "yes");
    expect(await handle.result()).toBe("yes");
    expect(await stepsOf(handle)).toEqual(["patience cancelled 1", "reply completed 1"]);
  });

  test("signals are kept until they are wanted, once for each key, and a wait can time out", async () => {
    const workflow = defineWorkflow({ name: "signals" }, async ({ step }) => [
      await step.waitForSignal("go"),
      await step.waitForSignal("go"),
      await step.waitForSignal("go", { timeout: "20ms" }).catch((error) => error.code),
    ]);
    const { waybill, startWorker } = await open();
    const handle = await waybill.start(workflow);
    await handle.signal("go", 1, { idempotencyKey: "k" });
    await handle.signal("go", 1, { idempotencyKey: "k" });
    await waybill.execution(handle.id).signal("go", { n: 2 });
    await startWorker([workflow]);
    expect(await handle.result()).toEqual([1, { n: 2 }, "TIMEOUT"]);
  });

  test("a task waits for its answer, or falls back", async () => {
    const form = { type: "object", properties: { note: { type: "string", default: "none" } } };
    const workflow = defineWorkflow({ name: "review" }, async ({ step }) => [
      await step.task("ask", { title: "${{ inputs.x }}?", options: ["yes", "no"], form }),
      await step.task("late", { title: "Again?", options: ["yes", "no"], timeout: "20ms", fallback: "no" }),
      await step.task("broken", { title: "?", form: { type: "thing" } }).catch((error) => error.message),
    ]);
    const { waybill } = await open([workflow]);
    const handle = await waybill.start(workflow);
    await parked(handle);
    const { items } = await waybill.api.listTasks({ query: { execution: handle.id } });
    expect(items).toMatchObject([{ title: "${{ inputs.x }}?", stepId: "ask" }]);
    await waybill.api.resolveTask({ id: items[0].id, body: { choice: "yes" } });

    expect(await handle.result()).toMatchObject([
      { choice: "yes", data: { note: "none" } },
      { choice: "no", decidedBy: "timeout" },
      expect.stringContaining("not a valid JSON Schema"),
    ]);
  });

  test("an action is retried, and only secret() names a secret", async () => {
    const shop = await standIn(() => ({ status: shop.requests.length === 1 ? 503 : 200, body: {} }));
    const workflow = defineWorkflow({ name: "call" }, async ({ input, step }) => {
      const headers = { authorization: secret("KEY", { prefix: "Bearer " }), note: input.note };
      const retry = { max: 1, delay: 0 };
      return (await step.action("get", "http.get", { url: shop.url, headers }, { retry })).status;
    });
    const { waybill } = await open([workflow], { settings: { vaultPassphrase: "a long enough passphrase" } });
    await waybill.api.setSecret({ name: "KEY", body: { value: "marker-value" } });
    const handle = await waybill.start(workflow, { note: "${{ secrets.KEY }}" });

    expect(await handle.result()).toBe(200);
    expect(shop.requests[1].headers).toMatchObject({
      authorization: "Bearer marker-value",
      note: "${{ secrets.KEY }}",
      "idempotency-key": shop.requests[0].headers["idempotency-key"],
    });
    expect(JSON.stringify(await handle.history())).not.toContain("marker-value");
  });

  test("functions and files call each other, even with one slot", async () => {
    const double = defineWorkflow({ name: "double" }, ({ input, step }) => step.run("x", () => input.n * 2));
    const top = defineWorkflow({ name: "top" }, async ({ step }) => [
      await step.runWorkflow(double, { n: 1 }),
      await step.runWorkflow(double, { n: 2 }),
      await step.runWorkflow("file", { n: 3 }, { name: "via-file" }),
      await step.runWorkflow("missing").catch((error) => error.code),
    ]);
    const { waybill } = await open([double, top], { concurrency: 1 });
    await waybill.api.registerWorkflow({
      body: "name: file\nsteps:\n  - { id: inner, workflow: double, with: { n: '${{ inputs.n }}' } }",
    });
    const handle = await waybill.start(top);

    expect(await handle.result()).toEqual([2, 4, 6, "NOT_FOUND"]);
    expect((await handle.describe()).steps.map(({ id }) => id)).toEqual([
      "double",
      "double:1",
      "via-file",
      "missing",
    ]);
    expect((await waybill.api.listExecutions({ query: { parent: handle.id } })).items).toHaveLength(3);
  });

  test.each(["1ms", "300ms"])(
    "a child goes on after its parent's step has timed out in %s",
    async (timeout) => {
      const child = defineWorkflow({ name: "child" }, ({ step }) => step.waitForSignal("finish"));
      const parent = defineWorkflow({ name: "parent" }, ({ step }) =>
        step.runWorkflow(child, {}, { timeout }),
      );
      const { waybill } = await open([parent, child]);
      const handle = await waybill.start(parent);
      expect(await failureOf(handle)).toMatchObject({ code: "TIMEOUT", stepId: "child", status: "failed" });

      const id = await eventually(
        async () => (await waybill.api.listExecutions({ query: { parent: handle.id } })).items[0].id,
      );
      await parked(waybill.execution(id));
      await waybill.execution(id).signal("finish", "done");
      expect(await waybill.execution(id).result()).toBe("done");
    },
  );

  test("a child that no worker has is registered and waits for one, and need not be waited for", async () => {
    const spec = workflowSpec({ name: "elsewhere" });
    const parent = defineWorkflow({ name: "parent" }, ({ step }) =>
      step.runWorkflow(spec, { n: 1 }, { wait: false }),
    );
    const { waybill, run, startWorker } = await open([parent]);
    const child = waybill.execution(await run(parent));
    await reaches(child, { status: "pending", waitingForWorker: true });

    await startWorker([defineWorkflow({ name: "elsewhere" }, ({ input }) => input.n)]);
    expect(await child.result()).toBe(1);
  });

  test("an input is checked by its schema, and the function gets what that parses", async () => {
    const input = z.object({
      at: z.iso.datetime().transform((text) => new Date(text)),
      n: z.number().default(5),
    });
    const workflow = defineWorkflow({ name: "typed", input, retry: { max: 5 } }, ({ input: { at, n } }) => [
      at.getUTCFullYear(),
      n,
    ]);
    const { waybill, run, failure } = await open([workflow]);

    expect(await run(workflow, { at: new Date(0) })).toEqual([1970, 5]);
    await expect(waybill.start(workflow, { at: 3 })).rejects.toMatchObject({
      code: "INVALID_INPUT",
      problem: { errors: [{ path: "/input/at" }] },
    });
    expect(await failure("typed", { at: 3 })).toMatchObject({ code: "INVALID_INPUT", retryable: false });
    expect(await waybill.api.getWorkflow({ name: "typed" })).toMatchObject({
      kind: "code",
      inputs: { required: ["at"] },
    });
    await expect(waybill.start("typo")).rejects.toMatchObject({ status: 404, code: "NOT_FOUND" });
  });
});
