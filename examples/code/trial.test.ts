// waybill test examples/code
import assert from "node:assert/strict";
import { test } from "node:test";
import { TestWaybill, testWorkflow } from "waybill/testing";
import trial from "./trial.ts";

const DAY = 86_400_000;

test("a trial that nobody attends to is closed after 33 days", async () => {
  const { output, elapsedMs } = await testWorkflow(trial, { input: { account: "acme" } });
  assert.deepEqual([output.plan, elapsedMs], [null, 33 * DAY]);
});

test("an extended trial can still be paid for", async (context) => {
  const waybill = await TestWaybill.create();
  context.after(() => waybill.close());
  const execution = await waybill.start(trial, { account: "acme" });
  await waybill.advance("30d");
  await execution.answer("review", "extend");
  await execution.signal("paid", { plan: "team" }, { after: "10d" });
  assert.equal((await execution.result()).plan, "team");
});
