import { expect, test } from "vitest";
import { eventFor, latch, serve } from "../support/index.ts";
import { accepted, EVENTS, failed, flow, scripted, succeeded } from "./support.ts";

test("a step waits for the one above it, or starts the moment its own needs have ended", async () => {
  const api = await scripted(({ labels }) =>
    labels.stepId === "slow" ? accepted("run") : succeeded(labels.stepId),
  );
  const { id } = await api.start(
    flow(
      { id: "slow", action: "x.y" },
      { id: "below", action: "x.y" },
      { id: "quick", action: "x.y", needs: [] },
      { id: "next", action: "x.y" },
      { id: "join", needs: ["below", "next"], set: "${{ steps.below.output }}+${{ steps.next.output }}" },
    ),
  );
  await api.step(id, "next", { status: "completed" });
  expect((await api.execution(id)).steps.map(({ status }) => status)).toEqual([
    "running",
    "pending",
    "completed",
    "completed",
    "pending",
  ]);
  await api.step(id, "slow", { runId: "run" });
  await api.post(
    EVENTS,
    eventFor(
      api.commands.find(({ labels }) => labels.stepId === "slow"),
      "succeeded",
      {},
    ),
  );
  expect(await api.ended(id)).toMatchObject({ status: "completed", output: "below+next" });
});

test("a false condition skips the step, which counts as ended; one that is not a boolean fails it", async () => {
  const api = await serve();
  const workflow = flow(
    { id: "a", if: "inputs.go", set: 1 },
    { id: "b", set: ["${{ steps.a.status }}", "${{ steps.a.output }}"] },
  );
  expect((await api.runToEnd(workflow, { input: { go: false } })).output).toEqual(["skipped", null]);
  expect((await api.runToEnd(workflow, { input: { go: true } })).output).toEqual(["completed", 1]);
  expect((await api.runToEnd(workflow, { input: { go: "yes" } })).error).toMatchObject({
    code: "EXPRESSION_FAILED",
    stepId: "a",
  });
});

test("a failed step fails the execution and stops the other runs", async () => {
  const running = latch();
  const api = await scripted(({ labels }) =>
    labels.stepId === "a" ? accepted("run-a") : running.opened.then(() => failed("no")),
  );
  const { id } = await api.start(
    flow({ id: "a", action: "x.y" }, { id: "b", action: "x.y", needs: [] }, { id: "c", set: 1 }),
  );
  await api.step(id, "a", { runId: "run-a" });
  running.open();
  expect(await api.ended(id)).toMatchObject({
    status: "failed",
    error: { code: "ACTION_FAILED", message: "no", stepId: "b" },
    steps: [{ status: "cancelled" }, { status: "failed" }, { status: "pending" }],
  });
  expect(await api.toldToStop("run-a")).toEqual({ reason: "The step b failed" });
});

test("templates keep types, and see inputs, steps, context, execution and allowed variables", async () => {
  const api = await serve({ allowEnv: ["APP_*"] }, { env: { APP_ZONE: "eu", HIDDEN: "x" } });
  const steps = [
    { id: "a", action: "core.echo", with: { n: "${{ inputs.n + 1 }}", k: 1 } },
    { id: "b", set: { k: 2 } },
  ];
  const outputs = {
    n: "${{ steps.a.output.n }}",
    text: "is ${{ context }}",
    env: "${{ env }}",
    who: "${{ execution.correlationId }}",
  };
  const { output } = await api.runToEnd(
    { ...flow(...steps), outputs },
    { input: { n: 41 }, correlationId: "c" },
  );
  expect(output).toEqual({ n: 42, text: 'is {"n":42,"k":2}', env: { APP_ZONE: "eu" }, who: "c" });
});

test("inputs get their defaults and are checked; outputs that cannot be computed fail the execution", async () => {
  const api = await serve();
  const inputs = {
    type: "object",
    required: ["id"],
    properties: { id: { type: "string" }, size: { default: 3 } },
  };
  const workflow = { ...flow({ id: "a", set: "${{ inputs }}" }), inputs };
  expect((await api.runToEnd(workflow, { input: { id: "x" } })).output).toEqual({ id: "x", size: 3 });
  expect((await api.post("/api/v1/workflows/flow/executions", { input: { id: 1 } })).body).toMatchObject({
    status: 422,
    code: "INVALID_INPUT",
    errors: [{ path: "/input/id" }],
  });
  const broken = await api.runToEnd({ ...workflow, outputs: "${{ inputs.nope }}" }, { input: { id: "x" } });
  expect(broken).toMatchObject({ status: "failed", error: { code: "EXPRESSION_FAILED" } });
});

test("an unknown action, or an input that the action refuses, fails without a retry", async () => {
  // An executor in another process, whose actions the orchestrator cannot know beforehand.
  const executor = await serve({}, { services: ["executor"] });
  const api = await serve({ executorUrl: executor.url }, { services: ["orchestrator"] });
  const retry = { max: 3, delay: "1ms" };
  const unknown = await api.runToEnd(flow({ id: "a", action: "no.such", retry }));
  const refused = await api.runToEnd(
    flow({ id: "a", action: "core.sleep", with: { ms: "${{ 'soon' }}" }, retry }),
  );
  expect(unknown).toMatchObject({ error: { code: "UNKNOWN_ACTION" }, steps: [{ attempts: 1 }] });
  expect(refused).toMatchObject({ error: { code: "INVALID_INPUT" }, steps: [{ attempts: 1 }] });
});
