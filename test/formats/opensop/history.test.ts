import { expect, test } from "vitest";
import { serve } from "../../support/index.ts";
import { sop, sopClient, step, typed } from "./support.ts";

test("each transition of an instance is in its history, with who caused it", async () => {
  const api = await serve();
  const client = sopClient(api);
  const steps = [
    step("ask", "form", { outputs: typed({ n: "number" }) }),
    step("never", "approval", { condition: "steps.ask.outputs.n > 5" }),
    step("last", "approval"),
  ];
  const { id } = await client.run(sop("audited", steps));
  const submission = { outputs: { n: 1 }, decided_by: "human:reviewer" };
  await api.post(`/sop/audited/${id}/steps/ask/submit`, submission);
  await api.post(`/sop/audited/${id}/cancel`, { reason: "Withdrawn" });

  const history = await api.history(id);
  const own = history.filter(({ stepId }) => [null, "ask", "never", "last"].includes(stepId));
  expect(own.map(({ type, stepId }) => `${type} ${stepId ?? ""}`.trim())).toEqual([
    "execution.started",
    "step.started ask",
    "task.created ask",
    "task.resolved ask",
    "step.completed ask",
    "step.skipped never",
    "step.started last",
    "task.created last",
    "task.cancelled last",
    "step.cancelled last",
    "execution.cancelled",
  ]);
  const answer = own.find(({ type }) => type === "task.resolved");
  expect(answer.actor).toBe("anonymous");
  expect(JSON.stringify(answer.data)).toContain("human:reviewer");
  expect(own.at(-1).data.error.message).toBe("Withdrawn");
});
