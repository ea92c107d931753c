import { trace } from "@opentelemetry/api";

/** Exports spans over OTLP/HTTP if the standard variables name an endpoint. Returns how to flush and stop. */
export async function exportSpans(serviceName: string, env: NodeJS.ProcessEnv): Promise<() => Promise<void>> {
  const wanted = env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;
  if (!wanted || env.OTEL_SDK_DISABLED === "true") return async () => {};

  const [{ BasicTracerProvider, BatchSpanProcessor }, { OTLPTraceExporter }, resources] = await Promise.all([
    import("@opentelemetry/sdk-trace-base"),
    import("@opentelemetry/exporter-trace-otlp-http"),
    import("@opentelemetry/resources"),
  ]);
  const provider = new BasicTracerProvider({
    resource: resources
      .resourceFromAttributes({ "service.name": serviceName })
      .merge(resources.detectResources({ detectors: [resources.envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  trace.setGlobalTracerProvider(provider);
  // A collector that is down is no reason for a shutdown to fail.
  return () => provider.shutdown().catch(() => {});
}
