import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually, freePort, newStorage, scratchFolder, serveApart, standIn } from "../support/index.ts";

const MARKER = "MARKER-7f3a9c/+Zq&=5e1d";
const SECRET = "${{ secrets.KEY }}";

test("Secrets: one in the URL of a failing request, or echoed by the server, is in no file, log, event or span", async () => {
  const [collector, storage, folder] = [
    await standIn(() => ({ body: {} })),
    await newStorage(),
    scratchFolder(),
  ];
  const echo = await standIn(({ url, headers, text }) => ({
    status: url.startsWith("/fail") ? 500 : url.startsWith("/redirect") ? 302 : 200,
    headers: { location: url, "x-seen": headers.authorization ?? "" },
    body: { url, headers, text },
  }));
  const preset = { name: "crm.find", action: "http.get", with: { url: `${echo.url}/fail/${SECRET}` } };
  writeFileSync(join(folder, "config.json"), JSON.stringify({ actions: [preset], allowShell: true }));
  const { orchestrator, executor } = await serveApart(storage, {
    executor: ["--config", join(folder, "config.json")],
    env: {
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
      OTEL_BSP_SCHEDULE_DELAY: "50",
      WAYBILL_LOG_LEVEL: "trace",
      OPENACT_OUTBOX_RETRY_INITIAL_MS: "50",
      WAYBILL_VAULT_PASSPHRASE: "correct horse battery",
    },
  });
  await executor.send("PUT", "/api/v1/secrets/KEY", { value: MARKER });

  const calls = [
    ["core.echo", { key: SECRET }, "completed"],
    ["core.log", { message: `The key is ${SECRET}`, data: [SECRET] }, "completed"],
    ["event.emit", { eventType: "key.seen", payload: { key: SECRET } }, "completed"],
    ["core.fail", { message: `Bad key ${SECRET}` }, "failed"],
    ["http.post", { url: echo.url, query: { key: SECRET }, body: { key: SECRET } }, "completed"],
    ["http.get", { url: echo.url, auth: { type: "basic", username: "ada", password: SECRET } }, "completed"],
    ["http.get", { url: `${echo.url}/fail/${SECRET}`, auth: { type: "bearer", token: SECRET } }, "failed"],
    ["http.get", { url: `${echo.url}/redirect?key=${SECRET}`, maxRedirects: 1 }, "failed"],
    ["http.get", { url: `http://127.0.0.1:${await freePort()}/${SECRET}` }, "failed"],
    ["http.get", { url: SECRET }, "failed"],
    ["crypto.encode", { data: SECRET, encoding: "base64" }, "completed"],
    ["shell.exec", { command: "sh", args: ["-c", 'echo "$0"; echo "$0" >&2; exit 3', SECRET] }, "failed"],
    ["crm.find", {}, "failed"],
    [
      "core.external",
      {
        heartbeatTimeout: 1,
        start: { url: echo.url, body: SECRET },
        cancel: { url: `${echo.url}/fail?${SECRET}` },
      },
      "failed",
    ],
  ];
  const steps = calls.map(([action, input], n) => ({
    id: `s${n}`,
    action,
    with: input,
    needs: [],
    onFailure: "ignore",
  }));
  const execution = await orchestrator.runToEnd({ name: "leaky", steps });
  expect(execution.steps.map(({ action, status }) => [action, status])).toEqual(
    calls.map(([action, , status]) => [action, status]),
  );
  expect(execution.steps[0].output).toEqual({ key: "[redacted]" });
  expect(echo.requests.map(({ body }) => body)).toContainEqual({ key: MARKER });
  await eventually(() =>
    expect(echo.requests.filter(({ url }) => url.startsWith("/fail?")).length).toBeGreaterThan(1),
  );

  const pages = await Promise.all([
    ...["executions", "stepflow/events", `executions/${execution.id}/history`].map((path) =>
      orchestrator.get(`/api/v1/${path}`),
    ),
    ...["orchestrator/runs", "breakers", "outbox", "secrets"].map((path) => executor.get(`/api/v1/${path}`)),
    executor.get("/metrics"),
  ]);
  expect(pages.map(({ status }) => status)).toEqual(pages.map(() => 200));
  const files = () =>
    readdirSync(storage.settings.data).map((name) =>
      readFileSync(join(storage.settings.data, name), "latin1"),
    );
  const whileServing = files();
  const exits = await Promise.all([orchestrator.kill("SIGTERM"), executor.kill("SIGTERM")]);

  const places = {
    files: [...whileServing, ...files()].join(),
    logs: exits.map(({ stdout, stderr }) => stdout + stderr).join(),
    spans: collector.requests.map(({ text }) => text).join(),
    pages: pages.map(({ text }) => text).join(),
  };
  expect(places.spans).toContain("perform http.get");
  expect(places.logs).toContain("The key is [redacted]");
  const base64 = ["", "ada:"].map((prefix) => btoa(prefix + MARKER).slice(8, 24));
  for (const [place, text] of Object.entries(places))
    for (const trace of ["7f3a9c", ...base64])
      expect(text.includes(trace), `${trace} in the ${place}`).toBe(false);
});
