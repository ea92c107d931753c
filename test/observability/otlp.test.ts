import { expect, test } from "vitest";
import { eventually, newStorage, serveApart, serveProcess, standIn } from "../support/index.ts";
import { otlpReceiver } from "./otlp-receiver.ts";

test("one trace runs from the caller through both processes to the partner, and the logs carry its ids", async () => {
  const [collector, partner] = [await otlpReceiver(), await standIn()];
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_BSP_SCHEDULE_DELAY: "50",
    WAYBILL_LOG_LEVEL: "debug",
  };
  const { orchestrator, executor } = await serveApart(await newStorage(), { env });
  const [traceId, caller] = ["0af7651916cd43dd8448eb211c80319c", "b7ad6b7169203331"];
  const types = ["aionix.openact.action.succeeded", "waybill.execution.completed"];
  expect((await orchestrator.post("/api/v1/subscriptions", { url: partner.url, types })).status).toBe(201);
  await orchestrator.register({ name: "flow", steps: [{ id: "a", action: "core.echo" }] });
  const headers = { traceparent: `00-${traceId}-${caller}-01`, prefer: "wait=30" };
  const { body } = await orchestrator.post(
    "/api/v1/workflows/flow/executions",
    { correlationId: "c" },
    headers,
  );
  expect(body).toMatchObject({ status: "completed", traceId });

  await eventually(() => {
    const spans = collector.spans();
    const spanOf = (id) => spans.find(({ spanId }) => spanId === id);
    const ancestry = (span) =>
      span.parentSpanId === caller ? [span] : [...ancestry(spanOf(span.parentSpanId)), span];
    for (const span of spans) expect([span.traceId, ancestry(span)[0].name]).toEqual([traceId, "start flow"]);
    const chainTo = (type) => {
      const { traceparent } = partner.requests.find((request) => request.body.type === type).headers;
      return ancestry(spanOf(traceparent.slice(36, 52))).map(
        ({ resource, name }) => `${resource["service.name"]}: ${name}`,
      );
    };
    expect(chainTo(types[0])).toEqual([
      "waybill-orchestrator: start flow",
      "waybill-orchestrator: deliver command",
      "waybill-executor: execute core.echo",
      "waybill-executor: deliver event",
      "waybill-orchestrator: receive event",
      "waybill-orchestrator: deliver webhook",
    ]);
    expect(chainTo(types[1]).at(-1)).toBe("waybill-orchestrator: deliver webhook");
  });
  expect(collector.requests[0]).toMatchObject({
    url: "/v1/traces",
    headers: { "content-type": "application/x-protobuf" },
  });
  const ids = expect.objectContaining({
    tenant: "default",
    traceId,
    correlationId: "c",
    runId: body.steps[0].runId,
  });
  for (const server of [executor, orchestrator]) await expect.poll(server.logs).toContainEqual(ids);
});

test("the standard variables choose the protocol, address, headers, resource and sampler", async () => {
  const collector = await otlpReceiver();
  const env = {
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${collector.url}/custom`,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_EXPORTER_OTLP_HEADERS: "authorization=Basic%20abc,x-team=sre",
    OTEL_SERVICE_NAME: "payments",
    OTEL_RESOURCE_ATTRIBUTES: "service.name=ignored,deployment.environment.name=staging",
    OTEL_TRACES_SAMPLER: "parentbased_traceidratio",
    OTEL_TRACES_SAMPLER_ARG: "0.5",
  };
  const server = await serveProcess(["serve", ...(await newStorage()).flags], { env });
  // The sampler keeps a trace whose four words, XORed, are in the lower half.
  const [kept, dropped, declined] = ["1", "f", "2"].map((digit) => digit.padEnd(32, "0"));
  for (const traceId of [kept, dropped, `00-${declined}-b7ad6b7169203331-00`])
    await server.perform("core.echo", 1, { traceId });
  await server.kill("SIGTERM");

  const spans = collector.spans();
  expect([...new Set(spans.map(({ traceId }) => traceId))]).toEqual([kept]);
  expect(spans.filter(({ parentSpanId }) => !parentSpanId)).toMatchObject([
    {
      name: "execute core.echo",
      resource: { "service.name": "payments", "deployment.environment.name": "staging" },
    },
  ]);
  expect(collector.requests[0]).toMatchObject({
    url: "/custom",
    headers: { "content-type": "application/json", authorization: "Basic abc", "x-team": "sre" },
  });
});
