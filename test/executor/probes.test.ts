import { expect, test } from "vitest";
import { executor, expectProblem, RUNS } from "./support.ts";

test("/healthz and /readyz need no token", async () => {
  const { anonymous } = await executor({ token: "admin" });
  expect(await anonymous.get("/healthz")).toMatchObject({ status: 200, body: { status: "ok" } });
  expect(await anonymous.get("/readyz")).toMatchObject({ status: 200, body: { status: "ready" } });
});

test("/metrics counts runs and deliveries, and names no tenant", async () => {
  const api = await executor({ token: "admin" });
  await api.outcome("core.echo", 1, { tenant: "acme" });
  await api.begin("core.sleep", { ms: 600_000 });
  await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(1);
  const { text } = await api.anonymous.get("/metrics");
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      'waybill_runs_total{action="core.echo",status="succeeded"} 1',
      "waybill_run_duration_seconds_count 1",
      "waybill_runs_hosted 1",
      'waybill_outbox_attempts_total{service="executor",result="delivered"} 1',
      "waybill_executor_outbox_pending 0",
      "waybill_executor_outbox_dead 0",
    ]),
  );
  expect(text).not.toContain("acme");
});

test("/openapi.json describes the executor's routes and none of the orchestrator's", async () => {
  const { openapi, paths } = (await (await executor()).get("/openapi.json")).body;
  expect(openapi).toMatch(/^3\./);
  const ofRun = ["", "/completion", "/heartbeat", "/cancel"].map((end) => `${RUNS}/{runId}${end}`);
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(["/api/v1/actions/{trn}/execute", RUNS, ...ofRun, "/api/v1/outbox"]),
  );
  expect(Object.keys(paths)).not.toContain("/api/v1/workflows");
});

test("an unknown route or method is a problem document", async () => {
  const api = await executor();
  expectProblem(await api.get("/nowhere"), 404, "NOT_FOUND");
  const reply = await api.send("DELETE", `${RUNS}/x`);
  expectProblem(reply, 405, "METHOD_NOT_ALLOWED");
  expect(reply.headers.allow).toBe("GET");
});
