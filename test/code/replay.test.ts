import { defineWorkflow } from "@waybill/sdk";
import { expect, test } from "vitest";
import { latch } from "../support/index.ts";
import { inBothModes, parked, reaches, stepsOf } from "./support.ts";

inBothModes((open) => {
  test("parallel branches that ended out of order replay the same after a restart", async () => {
    const [second, ran, seen] = [latch(), [], []];
    const workflow = defineWorkflow({ name: "branches" }, async ({ step }) => {
      const branch = async (name) => {
        const fetched = await step.run(
          "fetch",
          () => ran.push(name) && (name === "a" ? second.opened : name),
        );
        // Both branches reach this name, and whichever is first gets it without a number.
        return step.run("save", () => ran.push(name) && (second.open("a") ?? `saved ${fetched}`));
      };
      const branches = [branch("a"), branch("b")];
      seen.push({ winner: await Promise.race(branches), all: await Promise.all(branches) });
      await step.waitForSignal("go");
    });
    const first = await open([workflow]);
    const handle = await first.waybill.start(workflow);
    const { steps } = await parked(handle);
    await first.close();
    const resumed = (await open([workflow], { storage: first.storage })).waybill.execution(handle.id);
    await resumed.signal("go");
    await resumed.result();

    expect(steps.find(({ id }) => id === "save").output).toBe("saved b");
    expect(seen).toEqual(Array(2).fill({ winner: "saved b", all: ["saved a", "saved b"] }));
    expect(ran).toEqual(["a", "b", "b", "a"]);
  });

  test("changed code resumes if it can, and else reports the mismatch and resumes once mended", async () => {
    const define = (first) =>
      defineWorkflow({ name: "changing" }, async ({ step }) => [
        await first(step),
        await step.waitForSignal("go"),
      ]);
    const original = define((step) => step.run("load", () => "old"));
    const { waybill, worker, startWorker } = await open([original]);
    const handle = await waybill.start(original);
    await parked(handle);
    await worker.stop();

    const broken = await startWorker([define((step) => step.action("load", "core.echo"))]);
    await handle.signal("go", "went");
    await reaches(handle, { status: "paused", worker: null });
    expect((await handle.history()).at(-1).data.reason).toContain(
      '"load" was "run" and is now "action core.echo"',
    );
    await broken.stop();

    await startWorker([
      define(async (step) => [await step.run("added", () => "new"), await step.run("load", () => "?")]),
    ]);
    await handle.resume();
    expect(await handle.result()).toEqual([["new", "old"], "went"]);
  });

  test("a function is told the version, and an older worker leaves newer executions alone", async () => {
    const define = (code) =>
      defineWorkflow(
        { name: "versioned", version: code, description: `${Math.random()}` },
        async ({ step, version }) => {
          await step.run(version === "v1" ? "old-name" : "new-name", () => null);
          await step.waitForSignal("go");
          return `${version} in the code of ${code}`;
        },
      );
    const { waybill, worker, startWorker } = await open([define("v1")]);
    const old = await waybill.start("versioned");
    const fresh = await waybill.start(define("v2"));
    await parked(old);
    await reaches(fresh, { version: "v2", status: "pending", waitingForWorker: true });
    await worker.stop();

    const latest = await startWorker([define("v2")]);
    await Promise.all([old, fresh].map((handle) => handle.signal("go")));
    expect(await old.result()).toBe("v1 in the code of v2");
    expect(await fresh.result()).toBe("v2 in the code of v2");
    expect(await stepsOf(old)).toEqual(["old-name completed 1", "go completed 1"]);
    await latest.stop();

    await startWorker([define("v1"), define("v2")]);
    const pinned = await waybill.start("versioned", {}, { version: "v1" });
    await pinned.signal("go");
    expect(await pinned.result()).toBe("v1 in the code of v1");
  });
});
