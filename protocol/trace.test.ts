import fc from "fast-check";
import { expect, test } from "vitest";
import { isTraceparent, traceparentOf, w3cTraceId } from "./trace.ts";

const ID = "4bf92f3577b34da6a3ce929d0e0e4736";
const PARENT = `00-${ID}-00f067aa0ba902b7-01`;

test.each([ID, ID.toUpperCase(), PARENT])("finds the trace id in %s", (traceId) => {
  expect(w3cTraceId(traceId)).toBe(ID);
});

test.each([
  PARENT.replace("00", "ff"),
  PARENT.replace(ID, "0".repeat(32)),
  `00-${ID}-${"0".repeat(16)}-01`,
  ID,
  7,
])("%s is not a traceparent", (text) => {
  expect(isTraceparent(text)).toBe(false);
});

test("any traceId gives a valid parent in its own trace", () => {
  const valid = (traceId) => {
    const parent = traceparentOf(traceId);
    return isTraceparent(parent) && w3cTraceId(parent) === w3cTraceId(traceId);
  };
  const traceIds = fc.oneof(fc.string({ unit: "binary" }), fc.stringMatching(/^[0aF]{32}$/));
  const examples = [["0".repeat(32)], ["1".padEnd(32, "0")]];
  fc.assert(fc.property(traceIds, valid), { seed: 1, examples });
});

test("follows a hint only within the same trace", () => {
  expect(traceparentOf(ID, PARENT)).toBe(PARENT);
  expect(traceparentOf("order-7", PARENT)).toBe(traceparentOf("order-7"));
  expect(traceparentOf(PARENT, "nonsense")).toBe(PARENT);
});
