import fc from "fast-check";
import { expect, test } from "vitest";
import { describeThrown, failure } from "./failure.ts";

test.each([
  [new Error("boom"), "boom"],
  [new TypeError(), "TypeError"],
  [new AggregateError([new Error("refused")]), "refused"],
  [new AggregateError([]), "AggregateError"],
  ["text", "text"],
  [undefined, "undefined"],
  [{ code: 7n }, "{ code: 7n }"],
])("describes %o", (thrown, line) => {
  expect(describeThrown(thrown)).toBe(line);
});

test("survives a value that throws when it is looked at", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect(describeThrown(proxy)).toBe("a value that cannot be printed");
});

test("describes anything in a text of bounded length", () => {
  const anything = fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true });
  const examples = [[new Error("x".repeat(10_000))]];
  fc.assert(
    fc.property(anything, (thrown) => describeThrown(thrown).length <= 2001),
    { seed: 1, examples },
  );
});

test("a failure's code says whether to retry", () => {
  expect(failure("INTERRUPTED", "m")).toStrictEqual({ code: "INTERRUPTED", message: "m", retryable: true });
  expect(failure("INVALID_INPUT", "m", null)).toMatchObject({ retryable: false, details: null });
});
