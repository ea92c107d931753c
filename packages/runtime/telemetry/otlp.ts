import { trace } from "@opentelemetry/api";
import type { SpanExporter } from "@opentelemetry/sdk-trace-base";
import { describeThrown } from "@waybill/protocol";
import { StartupError } from "../startup-error.ts";
import { traceIdOfNewRoot } from "./spans.ts";

const PROTOCOLS = ["http/protobuf", "http/json"] as const;
type Protocol = (typeof PROTOCOLS)[number];

/**
 * How the standard variables ask for spans to be sent, if they do. The specification exports to localhost
 * by default; a server that nobody has set up for tracing should not, so one of them has to ask.
 */
export function otlpProtocol(env: NodeJS.ProcessEnv): Protocol | undefined {
  const word = (name: string): string => env[name]?.trim().toLowerCase() ?? "";
  const setting = (suffix: string): string | undefined =>
    [`OTEL_EXPORTER_OTLP_TRACES_${suffix}`, `OTEL_EXPORTER_OTLP_${suffix}`].find(word);
  const exporters = word("OTEL_TRACES_EXPORTER")
    .split(/\s*,\s*/)
    .filter(Boolean);
  if (word("OTEL_SDK_DISABLED") === "true" || exporters.includes("none")) return undefined;
  const other = exporters.find((name) => name !== "otlp");
  if (other) throw new StartupError(`OTEL_TRACES_EXPORTER must be otlp or none, not "${other}".`);

  const endpoint = setting("ENDPOINT");
  if (!endpoint && exporters.length === 0) return undefined;
  if (endpoint && !(/^https?:\/\//.test(word(endpoint)) && URL.canParse(word(endpoint))))
    throw new StartupError(`${endpoint} must be an http or https URL, such as http://localhost:4318.`);

  const chosen = setting("PROTOCOL");
  const protocol = chosen ? PROTOCOLS.find((name) => name === word(chosen)) : "http/protobuf";
  if (protocol) return protocol;
  throw new StartupError(
    `${chosen} must be ${PROTOCOLS.join(" or ")}, not "${word(chosen ?? "")}". A collector takes those on port 4318.`,
  );
}

/**
 * Exports spans over OTLP if the standard variables ask for it, and returns how to flush and stop.
 * The SDK itself reads those for the endpoint, headers, TLS, compression, sampler, batching and limits.
 */
export async function exportSpans(serviceName: string, env: NodeJS.ProcessEnv): Promise<() => Promise<void>> {
  const protocol = otlpProtocol(env);
  if (!protocol) return async () => {};

  const [{ BasicTracerProvider, BatchSpanProcessor, RandomIdGenerator }, { OTLPTraceExporter }, resources] =
    await Promise.all([
      import("@opentelemetry/sdk-trace-base"),
      protocol === "http/json"
        ? import("@opentelemetry/exporter-trace-otlp-http")
        : import("@opentelemetry/exporter-trace-otlp-proto"),
      import("@opentelemetry/resources"),
    ]);
  const exporter = new OTLPTraceExporter();
  const random = new RandomIdGenerator();
  const provider = new BasicTracerProvider({
    idGenerator: {
      generateTraceId: () => traceIdOfNewRoot() ?? random.generateTraceId(),
      generateSpanId: () => random.generateSpanId(),
    },
    resource: resources
      .defaultResource()
      .merge(resources.resourceFromAttributes({ "service.name": serviceName }))
      .merge(resources.detectResources({ detectors: [resources.envDetector] })),
    spanProcessors: [new BatchSpanProcessor(reportingFailures(exporter))],
  });
  trace.setGlobalTracerProvider(provider);
  // A collector that is down is no reason for a shutdown to fail.
  return () => provider.shutdown().catch(() => {});
}

/** The SDK drops spans in silence. This says so on standard error, once for each outage. */
function reportingFailures(exporter: SpanExporter): SpanExporter {
  let failing = false;
  return {
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        const { error } = result;
        if (error && !failing)
          console.error(`Spans are being dropped: the OTLP export failed (${describeThrown(error)}).`);
        failing = error !== undefined;
        done(result);
      }),
    shutdown: () => exporter.shutdown(),
  };
}
