import {
  type Attributes,
  isSpanContextValid,
  ProxyTracerProvider,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";
import { traceparentOf } from "@waybill/protocol";

export { SpanKind };

export interface Span {
  /** The parent for whatever this span causes, in any process and at any later time. */
  traceparent: string | undefined;
  end(error?: string): void;
}

const tracer = trace.getTracer("waybill");

const NO_PROVIDER = new ProxyTracerProvider().getDelegate();
const NOT_RECORDED = (): void => {};

let givenTraceId: string | undefined;

/** For the SDK's id generator, which is the only way to give a root span its trace. */
export function traceIdOfNewRoot(): string | undefined {
  return givenTraceId;
}

/**
 * Parents are passed as W3C traceparent strings, not through async context, because they travel
 * through rows and envelopes. With no SDK registered this costs next to nothing.
 */
export function startSpan(
  name: string,
  parent: string | undefined,
  kind: SpanKind,
  attributes: Attributes,
): Span {
  const provider = trace.getTracerProvider();
  if (provider instanceof ProxyTracerProvider && provider.getDelegate() === NO_PROVIDER)
    return { traceparent: parent, end: NOT_RECORDED };
  const traceId = parent?.slice(3, 35);
  // A sender that gave only a trace id has no span to be the parent, and has left sampling to us.
  const isRoot = !parent || !traceId || parent === traceparentOf(traceId);
  const context = isRoot
    ? ROOT_CONTEXT
    : trace.setSpanContext(ROOT_CONTEXT, {
        traceId,
        spanId: parent.slice(36, 52),
        traceFlags: Number.parseInt(parent.slice(53), 16),
        isRemote: true,
      });
  givenTraceId = traceId;
  const span = tracer.startSpan(name, { kind, attributes }, context);
  givenTraceId = undefined;
  const ids = span.spanContext();
  return {
    traceparent:
      span.isRecording() || (isRoot && isSpanContextValid(ids))
        ? `00-${ids.traceId}-${ids.spanId}-0${ids.traceFlags & 1}`
        : parent,
    end(error) {
      if (error !== undefined) span.setStatus({ code: SpanStatusCode.ERROR, message: error });
      span.end();
    },
  };
}
