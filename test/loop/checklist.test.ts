import { expect, test } from "vitest";
import { eventually, newStorage, serveApart, standIn } from "../support/index.ts";

const workflow = (job, more = {}) => ({
  name: "report",
  steps: [
    { id: "job", action: "core.external", with: job, ...more },
    { id: "after", action: "core.echo", with: { rows: "${{ steps.job.output.rows + 1 }}" } },
  ],
});

test("command, 202, completion, event delivered, workflow continues", async () => {
  // With re-asking out of reach, only the event can move the workflow on.
  const { orchestrator, executor } = await serveApart(await newStorage(), {
    orchestrator: ["--reask-after", "1h"],
  });
  const { id, traceId } = await orchestrator.start(workflow({}), { correlationId: "report-7" });

  const { runId, commandId } = await orchestrator.step(id, "job", {
    status: "running",
    runId: expect.any(String),
  });
  expect(await executor.run(runId)).toMatchObject({
    status: "RUNNING",
    commandId,
    correlationId: "report-7",
    traceId,
  });

  const completion = { status: "succeeded", result: { rows: 41 } };
  expect((await executor.post(`/api/v1/orchestrator/runs/${runId}/completion`, completion)).status).toBe(200);
  expect(await orchestrator.ended(id)).toMatchObject({ status: "completed", output: { rows: 42 } });

  const { eventId } = await executor.run(runId);
  await eventually(async () => {
    expect((await executor.get(`/api/v1/outbox/${eventId}`)).body).toMatchObject({
      status: "delivered",
      attempts: 1,
    });
  });
  expect(await orchestrator.history(id)).toContainEqual(
    expect.objectContaining({
      type: "step.completed",
      stepId: "job",
      data: { output: { rows: 41 }, eventId, runId },
    }),
  );
});

test("a silent run times out and its step is retried", async () => {
  const { orchestrator, executor } = await serveApart(await newStorage(), {
    env: { OPENACT_HEARTBEAT_GRACE_MS: "0" },
  });
  const worker = await standIn(async ({ headers }) => {
    if (worker.requests.length === 1) return;
    await executor.post(headers["waybill-completion-url"], { status: "succeeded", result: { rows: 1 } });
  });
  const job = { heartbeatTimeout: 2, start: { url: worker.url } };

  const execution = await orchestrator.runToEnd(workflow(job, { retry: { max: 1, delay: "10ms" } }));

  expect(execution).toMatchObject({
    status: "completed",
    output: { rows: 2 },
    steps: [{ attempts: 2 }, { attempts: 1 }],
  });
  const [, second, first] = await executor.runs(`correlationId=${execution.correlationId}`);
  expect(first).toMatchObject({ status: "TIMED_OUT", error: { code: "HEARTBEAT_LOST", retryable: true } });
  expect(second.status).toBe("SUCCEEDED");
  const [one, two] = worker.requests.map(({ headers }) => headers);
  expect(two["idempotency-key"]).toBe(one["idempotency-key"]);
  const late = await executor.post(one["waybill-completion-url"], {
    status: "succeeded",
    result: { rows: 9 },
  });
  expect(late).toMatchObject({ status: 409, body: { runStatus: "TIMED_OUT" } });
});
