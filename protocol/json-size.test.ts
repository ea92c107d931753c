import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson, stringifyJson } from "./json.ts";
import { oversize } from "./json-size.ts";

const limits = { maxBytes: 1000, maxDepth: 64 };

function expectExactLimit(value) {
  const maxBytes = Buffer.byteLength(stringifyJson(value));
  expect(oversize(value, { ...limits, maxBytes })).toBeUndefined();
  expect(oversize(value, { ...limits, maxBytes: maxBytes - 1 })).toBe(
    `is larger than the limit of ${maxBytes - 1} bytes`,
  );
}

test("the limit is exact to the byte", () => {
  fc.assert(fc.property(fc.jsonValue({ stringUnit: "binary" }), expectExactLimit), { seed: 1, numRuns: 300 });
});

test.each([
  ["the longest numbers", Array(1000).fill(-0.0000012345678901234567)],
  ["control characters", "\0".repeat(1000)],
  ["exact numbers", parseJson("[1e400,123456789012345678901234567890]")],
])("also for %s", (_, value) => expectExactLimit(value));

test("counts depth as the parser does", () => {
  expect(oversize([{ a: parseJson("1e400") }], { ...limits, maxDepth: 2 })).toBeUndefined();
  expect(oversize([{ a: [] }, 1], { ...limits, maxDepth: 2 })).toBe(
    "nests deeper than the limit of 2 levels",
  );
});

test("ends on a circular value", () => {
  const circle = {};
  circle.next = circle;
  expect(oversize(circle, limits)).toMatch(/nests deeper/);
});

test.each([["x"], [[]], [{}]])("looks at no more than the limit of a million copies of %j", (leaf) => {
  let visits = 0;
  const counted = new Proxy(Array(10).fill(leaf), {
    get(target, key) {
      visits++;
      return target[key];
    },
  });
  let value = counted;
  for (let level = 0; level < 5; level++) value = Array(10).fill(value);
  expect(oversize(value, limits)).toMatch(/is larger/);
  expect(visits).toBeLessThan(limits.maxBytes);
});
