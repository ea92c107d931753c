import {
  type Attributes,
  isSpanContextValid,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";

export { SpanKind };

export interface Span {
  /** The parent for whatever this span causes, in any process and at any later time. */
  traceparent: string | undefined;
  end(error?: string): void;
}

const tracer = trace.getTracer("waybill");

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
  const context = parent
    ? trace.setSpanContext(ROOT_CONTEXT, {
        traceId: parent.slice(3, 35),
        spanId: parent.slice(36, 52),
        traceFlags: Number.parseInt(parent.slice(53), 16),
        isRemote: true,
      })
    : ROOT_CONTEXT;
  const span = tracer.startSpan(name, { kind, attributes }, context);
  const ids = span.spanContext();
  return {
    traceparent:
      span.isRecording() || (!parent && isSpanContextValid(ids))
        ? `00-${ids.traceId}-${ids.spanId}-0${ids.traceFlags & 1}`
        : parent,
    end(error) {
      if (error !== undefined) span.setStatus({ code: SpanStatusCode.ERROR, message: error });
      span.end();
    },
  };
}
