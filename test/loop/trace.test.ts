import { expect, test } from "vitest";
import { eventually, newStorage, serveApart, standIn } from "../support/index.ts";

test("one trace runs from the caller through both processes and their outboxes, and the logs carry its ids", async () => {
  const collector = await standIn(() => ({ body: {} }));
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_BSP_SCHEDULE_DELAY: "50",
    WAYBILL_LOG_LEVEL: "debug",
  };
  const { orchestrator, executor } = await serveApart(await newStorage(), { env });
  const [traceId, caller] = ["0af7651916cd43dd8448eb211c80319c", "b7ad6b7169203331"];
  await orchestrator.register({ name: "flow", steps: [{ id: "a", action: "core.echo" }] });
  const headers = { traceparent: `00-${traceId}-${caller}-01`, prefer: "wait=30" };
  const { body } = await orchestrator.post(
    "/api/v1/workflows/flow/executions",
    { correlationId: "c" },
    headers,
  );
  expect(body).toMatchObject({ status: "completed", traceId });

  await eventually(() => {
    const spans = collector.requests
      .flatMap((request) => request.body.resourceSpans)
      .flatMap(({ resource, scopeSpans }) => {
        const service = resource.attributes.find(({ key }) => key === "service.name").value.stringValue;
        return scopeSpans.flatMap((scope) => scope.spans).map((span) => ({ ...span, service }));
      });
    const ancestry = (span) =>
      span.parentSpanId === caller
        ? [span]
        : [...ancestry(spans.find(({ spanId }) => spanId === span.parentSpanId)), span];
    for (const span of spans) expect(ancestry(span)[0]).toMatchObject({ name: "start flow", traceId });
    const chain = ancestry(spans.find(({ name }) => name === "receive event")).map(
      ({ service, name }) => `${service}: ${name}`,
    );
    expect(chain.slice(0, 2)).toEqual([
      "waybill-orchestrator: start flow",
      "waybill-orchestrator: deliver command",
    ]);
    expect(chain.slice(-2)).toEqual([
      "waybill-executor: deliver event",
      "waybill-orchestrator: receive event",
    ]);
  });
  const ids = expect.objectContaining({
    tenant: "default",
    traceId,
    correlationId: "c",
    runId: body.steps[0].runId,
  });
  for (const server of [executor, orchestrator]) await expect.poll(server.logs).toContainEqual(ids);
});
