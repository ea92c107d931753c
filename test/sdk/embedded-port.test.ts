import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Waybill } from "@waybill/sdk";
import { expect, onTestFinished, test } from "vitest";

test("an embedded Waybill serves its port and leaves the program's globals alone", async () => {
  const before = [Request, Response];
  const data = mkdtempSync(join(tmpdir(), "waybill-"));
  const waybill = await Waybill.embedded({ data, port: 0 });
  onTestFinished(() => waybill.close().finally(() => rmSync(data, { recursive: true })));

  const body = "name: one\nsteps: [{ id: a, set: 1 }]";
  expect((await fetch(`${waybill.url}/api/v1/workflows`, { method: "POST", body })).status).toBe(201);
  const page = await fetch(`${waybill.url}/`, { headers: { accept: "text/html" } });
  expect(await page.text()).toContain("<title>Waybill</title>");
  const stream = (await fetch(`${waybill.url}/api/v1/events/stream`)).body?.getReader();
  expect(Buffer.from((await stream?.read())?.value ?? []).toString()).toContain("retry:");
  await stream?.cancel();

  expect([Request, Response]).toEqual(before);
});
