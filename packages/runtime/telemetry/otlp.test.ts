import { expect, test } from "vitest";
import { otlpProtocol } from "./otlp.ts";

const endpoint = { OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:4318" };

test.each([
  [{}, undefined],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: "" }, undefined],
  [{ OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" }, undefined],
  [endpoint, "http/protobuf"],
  [{ OTEL_TRACES_EXPORTER: "OTLP" }, "http/protobuf"],
  [{ ...endpoint, OTEL_SDK_DISABLED: "false", OTEL_EXPORTER_OTLP_PROTOCOL: "http/json" }, "http/json"],
  [
    { ...endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc", OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: "http/json" },
    "http/json",
  ],
  [{ ...endpoint, OTEL_SDK_DISABLED: "TRUE" }, undefined],
  [{ ...endpoint, OTEL_TRACES_EXPORTER: "none" }, undefined],
])("%j exports by %s", (env, protocol) => {
  expect(otlpProtocol(env)).toBe(protocol);
});

test.each([
  [{ ...endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: "grpc" }, "OTEL_EXPORTER_OTLP_PROTOCOL must be http/protobuf"],
  [{ OTEL_TRACES_EXPORTER: "otlp,zipkin" }, 'not "zipkin"'],
  [{ OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "localhost:4318" }, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT must be"],
])("%j is refused", (env, message) => {
  expect(() => otlpProtocol(env)).toThrow(message);
});
