import { standIn } from "../support/index.ts";

/** The length-delimited fields of a protobuf message that have this number. */
function fields(bytes, number) {
  const found = [];
  let at = 0;
  const varint = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = bytes[at++];
      value += (byte & 127) * 2 ** shift;
      if (byte < 128) return value;
    }
  };
  while (at < bytes.length) {
    const tag = varint();
    const wireType = tag & 7;
    const size = wireType === 1 ? 8 : wireType === 5 ? 4 : varint();
    if (wireType === 2 && tag >> 3 === number) found.push(bytes.subarray(at, at + size));
    if (wireType !== 0) at += size;
  }
  return found;
}

const text = (bytes, number, encoding = "utf8") => fields(bytes, number)[0]?.toString(encoding);

// The numbers are those of ExportTraceServiceRequest in opentelemetry-proto.
function protobufSpans(request) {
  return fields(request, 1).flatMap((resourceSpans) => {
    const attributes = fields(fields(resourceSpans, 1)[0], 1);
    const resource = Object.fromEntries(
      attributes.map((pair) => [text(pair, 1), text(fields(pair, 2)[0], 1)]),
    );
    return fields(resourceSpans, 2)
      .flatMap((scopeSpans) => fields(scopeSpans, 2))
      .map((span) => ({
        resource,
        name: text(span, 5),
        traceId: text(span, 1, "hex"),
        spanId: text(span, 2, "hex"),
        parentSpanId: text(span, 4, "hex"),
      }));
  });
}

function jsonSpans({ resourceSpans }) {
  return resourceSpans.flatMap(({ resource: { attributes }, scopeSpans }) => {
    const resource = Object.fromEntries(attributes.map(({ key, value }) => [key, value.stringValue]));
    return scopeSpans.flatMap((scope) => scope.spans).map((span) => ({ ...span, resource }));
  });
}

/** An OTLP/HTTP receiver for both encodings. */
export async function otlpReceiver() {
  const receiver = await standIn(({ headers }) => ({
    headers: { "content-type": headers["content-type"] },
    body: /json/.test(headers["content-type"]) ? "{}" : "",
  }));
  const spans = () =>
    receiver.requests.flatMap(({ headers, body, bytes }) =>
      headers["content-type"] === "application/x-protobuf" ? protobufSpans(bytes) : jsonSpans(body),
    );
  return { ...receiver, spans };
}
