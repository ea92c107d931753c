import { defineWorkflow, Waybill } from "@waybill/sdk";
import { expect, onTestFinished, test, vi } from "vitest";
import { eventually, freePort, hang, latch, serve } from "../support/index.ts";
import { aborted, failureOf, inBothModes, parked, reaches, stepsOf } from "./support.ts";

const types = async (handle, prefix) =>
  (await handle.history()).map(({ type }) => type).filter((type) => type.startsWith(prefix));

inBothModes((open) => {
  test("an execution waits visibly for a worker that has its workflow", async () => {
    const [wanted, ...others] = ["wanted", "a", "b", "c"].map((name) => defineWorkflow({ name }, () => name));
    const { waybill, startWorker, run } = await open(others, { name: "others" });
    const handle = await waybill.start(wanted);
    expect(await run("b")).toBe("b");
    await reaches(handle, { status: "pending", waitingForWorker: true });
    expect((await waybill.api.listWorkers()).items).toMatchObject([
      { name: "others", workflows: ["a", "b", "c"] },
    ]);

    const worker = await startWorker([wanted]);
    expect(await handle.result()).toBe("wanted");
    await worker.stop();
    expect((await waybill.api.listWorkers()).items).toHaveLength(1);
  });

  test("workers share the executions, each within its limit, and none runs twice", async () => {
    const [full, ran] = [latch(), []];
    const busy = [0, 0];
    const most = [0, 0];
    const define = (worker) =>
      defineWorkflow({ name: "job" }, ({ input, step }) =>
        step.run("work", async () => {
          most[worker] = Math.max(most[worker], ++busy[worker]);
          if (ran.push(input.n) === 5) full.open();
          await full.opened;
          busy[worker]--;
        }),
      );
    const { startWorker, run } = await open([define(0)], { concurrency: 2 });
    await startWorker([define(1)], { concurrency: 3 });
    const numbers = Array.from({ length: 40 }, (_, n) => n);
    await Promise.all(numbers.map((n) => run("job", { n })));
    expect([most, ran.sort((a, b) => a - b)]).toEqual([[2, 3], numbers]);
  });

  test.each([
    ["a worker's slot", {}, { concurrency: 1 }],
    ["a workflow's slot", { concurrency: { limit: 1 } }, {}],
  ])("%s goes to the next when its holder is cancelled or times out", async (_, limit, options) => {
    const workflow = defineWorkflow({ name: "single", ...limit }, ({ input, step }) =>
      step.run("work", () => (input.hangs ? hang() : "next")),
    );
    const { waybill, run } = await open([workflow], options);
    const holder = await waybill.start(workflow, { hangs: true });
    await reaches(holder, { status: "running" });
    const next = await waybill.start(workflow);
    await reaches(next, { status: "pending" });
    await holder.cancel();
    expect(await next.result()).toBe("next");

    const late = await waybill.start(workflow, { hangs: true }, { deadline: new Date(Date.now() + 300) });
    expect(await run(workflow)).toBe("next");
    expect(await failureOf(late)).toMatchObject({ code: "TIMEOUT" });
  });

  test("with a limit of 1, a parent and the child that it waits for both finish", async () => {
    const workflow = defineWorkflow(
      { name: "nest", concurrency: { limit: 1 } },
      async ({ input: { n }, step }) => (n === 0 ? 0 : 1 + (await step.runWorkflow("nest", { n: n - 1 }))),
    );
    expect(await (await open([workflow], { concurrency: 1 })).run(workflow, { n: 2 })).toBe(2);
  });

  test("heartbeats keep a step that outlasts several leases", async () => {
    const finish = latch();
    const workflow = defineWorkflow({ name: "long" }, ({ step }) => step.run("work", () => finish.opened));
    const { waybill, startWorker } = await open([workflow], { settings: { lease: 1500 }, name: "holder" });
    const handle = await waybill.start(workflow);
    const { createdAt } = await reaches(handle, { status: "running" });
    await startWorker([workflow]);
    await eventually(async () => {
      const holder = (await waybill.api.listWorkers()).items.find(({ name }) => name === "holder");
      expect(Date.parse(holder.seenAt) - Date.parse(createdAt)).toBeGreaterThan(3000);
    });
    finish.open("done");
    expect([await handle.result(), await types(handle, "worker.")]).toEqual(["done", ["worker.claimed"]]);
  });

  test("a stopping worker takes nothing new, and stores what it has under way", async () => {
    const [running, finish] = [latch(), latch()];
    const workflow = defineWorkflow({ name: "deploy" }, async ({ step }) => {
      await step.run("one", () => running.open() ?? finish.opened);
      await step.run("two", () => null);
      await step.waitForSignal("go");
    });
    const { waybill, worker } = await open([workflow]);
    const handle = await waybill.start(workflow);
    await running.opened;
    const stopped = worker.stop();
    const later = await waybill.start(workflow);
    finish.open();
    await stopped;

    await parked(handle);
    expect(await stepsOf(handle)).toEqual(["one completed 1", "two completed 1", "go waiting 1"]);
    expect(await reaches(later, { waitingForWorker: true })).toMatchObject({ steps: [] });
  });

  test("what outlasts the stop's timeout is handed on at once, unless it is at-most-once", async () => {
    let [started, stopped] = [0, 0];
    const workflow = defineWorkflow({ name: "stuck" }, ({ input: { delivery }, step }) =>
      step.run({ name: "work", delivery, retry: { max: 0 } }, async ({ attempt, signal }) => {
        if (attempt === 1 && ++started) await aborted(signal).then(() => stopped++);
        return attempt;
      }),
    );
    const { waybill, worker, startWorker } = await open([workflow], { settings: { lease: 600_000 } });
    const again = await waybill.start(workflow);
    const once = await waybill.start(workflow, { delivery: "at-most-once" });
    await eventually(() => expect(started).toBe(2));
    await worker.stop({ timeout: "20ms" });
    await startWorker([workflow]);

    expect(await again.result()).toBe(2);
    expect(await failureOf(once)).toMatchObject({ code: "INTERRUPTED" });
    expect(stopped).toBe(2);
  });
});

test("a worker and a waiting caller carry on through a restart of the server", async () => {
  const [running, finish, errors] = [latch(), latch(), []];
  let runs = 0;
  const workflow = defineWorkflow({ name: "steady" }, ({ step }) =>
    step.run("work", () => ++runs && (running.open() ?? finish.opened)),
  );
  const port = await freePort();
  const server = await serve({ port });
  const waybill = await Waybill.connect({ url: server.url });
  onTestFinished(() => waybill.close());
  const warned = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  const onError = (error) => {
    errors.push(error.code);
    throw new Error("A listener with a mistake");
  };
  await waybill.startWorker({ workflows: [workflow], onError });
  const result = (await waybill.start(workflow)).result();
  await running.opened;
  await server.stop();
  finish.open("kept");
  await eventually(() => expect(errors).toContain("UNREACHABLE"));
  await serve({ port }, { storage: server.storage });

  expect([await result, runs]).toEqual(["kept", 1]);
  expect(warned).toHaveBeenCalledWith(expect.stringContaining("A listener with a mistake"));
  await waybill.close();
  await expect(waybill.start(workflow)).rejects.toMatchObject({ code: "CLOSED" });
});

test("the worker's routes check the token, the tenant and the fence", async () => {
  const token = "the-administrators-token";
  const server = await serve({ token });
  const connect = (options) => Waybill.connect({ url: server.url, token, ...options });
  const [acme, other, stranger] = await Promise.all([{ tenant: "acme" }, {}, { token: "x" }].map(connect));
  onTestFinished(() => Promise.all([acme, other, stranger].map((each) => each.close())).then(() => {}));
  const workflow = defineWorkflow({ name: "job" }, () => "ran");
  await expect(stranger.startWorker({ workflows: [workflow] })).rejects.toMatchObject({ status: 401 });

  const handle = await acme.start(workflow);
  const poll = ({ api }, holding = []) => {
    const body = {
      name: "by hand",
      workflows: [{ name: "job", level: 0 }],
      concurrency: 1,
      slots: 1,
      holding,
    };
    return api.pollWorker({ id: "w1", wait: 0, body });
  };
  const finish = async ({ api }, fence, output) => {
    const checkpoints = [{ executionId: handle.id, fence, seen: 0, reports: [{ type: "return", output }] }];
    return (await api.checkpointWorker({ id: "w1", body: { checkpoints } })).updates[0];
  };
  expect((await poll(other)).assignments).toEqual([]);
  const [{ fence: stale }] = (await poll(acme)).assignments;
  // A poll that does not list the claim shows that its reply was lost.
  const [{ fence }] = (await poll(acme)).assignments;
  expect(await finish(acme, stale, "stale")).toMatchObject({ status: "over" });
  expect(await finish(other, fence, "foreign")).toMatchObject({ status: "over", steps: [] });
  await finish(acme, fence, "current");
  expect(await handle.result()).toBe("current");
});

test("an execution that loses worker after worker is paused, not lost", async () => {
  const server = await serve();
  await server.post("/api/v1/code-workflows", { name: "fatal" });
  const { id } = (await server.post("/api/v1/workflows/fatal/executions", {})).body;
  const poll = { name: "w", workflows: [{ name: "fatal", level: 0 }], concurrency: 1, slots: 1, holding: [] };
  for (let n = 0; n <= 10; n++) await server.post("/api/v1/workers/w/poll", poll, { prefer: "wait=0" });

  expect((await server.history(id)).at(-1).data.reason).toContain("10 workers in a row were lost");
  const resumed = await server.post(`/api/v1/executions/${id}/resume`);
  expect(resumed.body).toMatchObject({ status: "waiting", waitingForWorker: true });
});
