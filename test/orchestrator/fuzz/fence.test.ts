import { expect, test } from "vitest";
import { client, standIn } from "../../support/index.ts";
import { fence } from "./fence.ts";

test("the fence lets through only the servers that were started inside it", async () => {
  const outside = await standIn();
  const refused = fence();
  const inside = await standIn();
  expect((await client(inside.url).get("/")).status).toBe(200);
  await expect(client(outside.url).get("/")).rejects.toThrow("outside the fence");
  expect([refused, outside.requests]).toEqual([[new URL(outside.url).host], []]);
});
