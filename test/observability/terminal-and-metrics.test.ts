import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { settled } from "../loop/insight-support.ts";
import { newStorage, ROOT, serve, serveProcess, waybill } from "../support/index.ts";

const failing = {
  name: "order",
  steps: [
    { id: "load", action: "core.sleep", with: { ms: 30 } },
    { id: "pay", action: "core.fail", with: { message: "no\u001b[2J funds", code: "DECLINED" } },
  ],
};

test("waybill trace draws the timeline, and waybill overview the figures", async () => {
  const server = await serve();
  await server.runToEnd(failing, { correlationId: "order-7" });
  const timeline = await settled(server, "order-7");
  const [drawn, json, missing, overview] = await Promise.all(
    [
      ["trace", "order-7"],
      ["trace", "order-7", "--json"],
      ["trace", "nothing"],
      ["overview", "--window", "5m"],
    ].map((args) => waybill([...args, "--url", server.url])),
  );
  expect(drawn.stdout).toMatch(/^execution order +failed +\+0ms +\S+ │█+$/m);
  expect(drawn.stdout).toMatch(/^ {6}run core\.sleep +succeeded .*│ *█+$/m);
  expect(drawn.stdout).toContain("↳ DECLINED: no\\u001b[2J funds");
  expect(JSON.parse(json.stdout)).toEqual(timeline);
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('Nothing has the id "nothing"') });
  expect(overview.stdout).toMatch(/^runs +2 +1 +0 +0 /m);
  expect(overview.stdout).toMatch(/^outbox +0 pending, 0 dead$/m);
});

test("every metric that the dashboard, the alerts and the guide name is served, with no label from a user", async () => {
  const server = await serveProcess(["serve", ...(await newStorage()).flags]);
  await server.runToEnd(failing, { correlationId: "order-7" });
  await settled(server, "order-7");
  await server.get("/api/v1/executions/order-8");
  const { text } = await server.get("/metrics");
  const served = new Set(text.match(/^\w+|(?<=^# TYPE )\w+/gm));
  const read = (file) => readFileSync(join(ROOT, file), "utf8");

  for (const file of ["deploy/grafana/dashboard.json", "deploy/prometheus/alerts.yaml", "docs/tracing.md"]) {
    const named = read(file).match(/\b(waybill|process|nodejs)_\w+/g);
    expect(named.length).toBeGreaterThan(10);
    expect(
      named.filter((name) => !served.has(name)),
      file,
    ).toEqual([]);
  }
  for (const name of text.match(/(?<=^# TYPE )waybill_\w+/gm))
    expect.soft(read("docs/tracing.md")).toContain(name);
  expect(text).toContain('waybill_requests_total{operation="getExecution",code="404"} 1');
  expect(text).not.toMatch(/="[^"]*(order|default|DECLINED)/);
});
