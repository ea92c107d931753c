import { expect, test } from "vitest";
import { cycleIn, layersOf } from "./layers.ts";

/** From each item to the letters of those that it waits for. */
const graph = (needs: Record<string, string>) => [Object.keys(needs), (item) => needs[item]] as const;

test("an item is one layer below the deepest that it waits for, and a layer keeps the given order", () => {
  const ordered = graph({ a: "", b: "", c: "b", d: "a", e: "ac" });
  expect(layersOf(...ordered)).toEqual([["a", "b"], ["c", "d"], ["e"]]);
  expect(cycleIn(...ordered)).toEqual([]);
});

test("a cycle is named without what waits for it, and neither is in a layer", () => {
  const tangled = graph({ a: "", b: "c", c: "ad", d: "c" });
  expect(layersOf(...tangled)).toEqual([["a"]]);
  expect(cycleIn(...tangled)).toEqual(["c", "d"]);
  expect(cycleIn(...graph({ a: "a" }))).toEqual(["a"]);
});
