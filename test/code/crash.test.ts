import { defineWorkflow, workflowSpec } from "@waybill/sdk";
import { describe, expect, inject, test } from "vitest";
import { eventually, hang, latch, newStorage, standIn } from "../support/index.ts";
import { failureOf, MODES, open, stepsOf, workerProcess, written } from "./support.ts";

const settings = { lease: 1500 };

/** Where worker processes find the services. Embedded on SQLite, only one process at a time can have them. */
async function installation(mode, answer) {
  const witness = await standIn(({ url }) => answer(url.slice(1)));
  const storage = await newStorage();
  const shared = mode === "connected" || inject("postgresUrl");
  let current = await open(mode, undefined, { settings, storage });
  const embedded = { ...storage.settings, logLevel: "silent", settings: written(settings) };
  const where = mode === "connected" ? { url: current.waybill.url } : { embedded };
  let closed = false;
  return {
    told: () => witness.requests.map(({ url }) => url.slice(1)),
    async start(name, input) {
      return (await current.waybill.start(workflowSpec({ name }), input)).id;
    },
    async worker(name) {
      closed ||= !shared;
      if (closed) await current.close();
      return workerProcess({ ...where, witness: witness.url, name });
    },
    /** On SQLite, call it only when no embedded process is running. */
    async here() {
      if (closed) current = await open(mode, undefined, { settings, storage });
      closed = false;
      return current;
    },
    rows: (text) => storage.rows("orchestrator", text),
  };
}

describe.each(MODES)("%s", (mode) => {
  test("after kill -9 amid parallel steps, another worker finishes, and no finished step runs again", async () => {
    const it = await installation(mode, (path) => (path === "slow/victim" ? hang() : {}));
    const id = await it.start("parallel");
    const victim = await it.worker("victim");
    await eventually(async () =>
      expect(await it.rows("SELECT seq FROM history WHERE type = 'step.completed'")).toHaveLength(2),
    );
    victim.kill("SIGKILL");
    await victim.exited;
    const heir = await it.worker("heir");
    await eventually(async () =>
      expect(await it.rows("SELECT status FROM executions")).toEqual([{ status: "completed" }]),
    );
    heir.kill("SIGKILL");
    await heir.exited;

    const handle = (await it.here()).waybill.execution(id);
    expect(await handle.result()).toEqual([
      "first by victim",
      "quick by victim",
      "slow by heir",
      "last by heir",
    ]);
    expect(it.told().sort()).toEqual([
      "first/victim",
      "last/heir",
      "quick/victim",
      "slow/heir",
      "slow/victim",
    ]);
    expect(await stepsOf(handle)).toContain("slow completed 2");
  });

  test.runIf(mode === "connected" || inject("postgresUrl"))(
    "a worker that was frozen past its lease cannot write when it wakes",
    async () => {
      const [thaw, finish] = [latch(), latch()];
      const it = await installation(mode, (path) => (path === "slow/sleeper" ? thaw.opened : {}));
      const { waybill, startWorker } = await it.here();
      const handle = waybill.execution(await it.start("parallel"));
      const sleeper = await it.worker("sleeper");
      await eventually(async () => expect(await stepsOf(handle)).toContain("quick completed 1"));
      sleeper.kill("SIGSTOP");
      const heir = defineWorkflow({ name: "parallel" }, ({ step }) => step.run("slow", () => finish.opened));
      await startWorker([heir], { name: "heir" });
      await eventually(async () => expect(await stepsOf(handle)).toContain("slow running 2"));

      thaw.open();
      sleeper.kill("SIGCONT");
      // Only the sleeper has this workflow, so it has woken and made its reports by the time that this ends.
      await (await waybill.start("bystander")).result();
      expect(await stepsOf(handle)).toContain("slow running 2");
      finish.open("by the heir");
      expect(await handle.result()).toBe("by the heir");
      expect(it.told()).not.toContain("last/sleeper");
    },
  );

  test("a step that kills its worker each time fails after its attempts, and a bystander survives", async () => {
    let poisoned = true;
    const it = await installation(mode, (path) => (path.startsWith("wait") && poisoned ? hang() : {}));
    const ids = [await it.start("poison"), await it.start("bystander")];
    const kills = () => it.told().filter((path) => path.startsWith("kill")).length;
    const failed = async () =>
      (await it.rows("SELECT id FROM executions WHERE status = 'failed'")).length > 0;
    for (let n = 0; n < 8 && !(await failed()); n++) {
      const worker = await it.worker(`w${n}`);
      let dead = false;
      void worker.exited.then(() => (dead = true));
      // From the third on, the two run one at a time, so the bystander may end while the other waits.
      poisoned = n < 2;
      await eventually(async () => expect(dead || (await failed())).toBe(true));
      worker.kill("SIGKILL");
      await worker.exited;
    }

    const { waybill, startWorker } = await it.here();
    expect(await failureOf(waybill.execution(ids[0]))).toMatchObject({ code: "INTERRUPTED", stepId: "kill" });
    // The first crash may come before its attempt is on record.
    expect([4, 5]).toContain(kills());
    await startWorker([
      defineWorkflow({ name: "bystander" }, ({ step }) => step.run("wait", () => "wait by me")),
    ]);
    expect(await waybill.execution(ids[1]).result()).toMatch(/^wait by/);
  });
});
