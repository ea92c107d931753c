import { expect, test } from "vitest";
import { toPng } from "./png.ts";

const dot = { svg: '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>', width: 1, height: 1 };

test("PNGs past those that may wait are refused, and one that fails gives up its place", async () => {
  const asked = [{ ...dot, svg: "no picture" }, ...Array(16).fill(dot)].map(toPng);
  const settled = await Promise.allSettled(asked);
  expect(settled.map(({ status }) => status)).toEqual([
    "rejected",
    ...Array(15).fill("fulfilled"),
    "rejected",
  ]);
  expect(settled.at(-1).reason.code).toBe("OVERLOADED");
  expect(await Promise.all(Array(16).fill(dot).map(toPng))).toHaveLength(16);
});
