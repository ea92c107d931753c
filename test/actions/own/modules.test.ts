import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  eventually,
  hang,
  ROOT,
  scratchFolder,
  serveProcess,
  standIn,
  waybill,
} from "../../support/index.ts";

const MODULE = `
import { ActionError, defineAction } from "waybill";

export const find = defineAction({
  name: "crm.find",
  description: "Finds a customer.",
  input: { type: "object", required: ["url"], properties: { id: { default: 1 } } },
  idempotent: true,
  async run({ url, id }, { request, secret }) {
    const { status, body } = await request({ url, query: { id }, headers: { key: await secret("CRM") } });
    if (status === 404) throw new ActionError("No such customer", { code: "NO_CUSTOMER", details: { id } });
    if (status !== 200) throw new Error("The CRM is down");
    return { ...body, seen: new Date(0) };
  },
});`;

/** A user's project, with Waybill installed and a module that its settings name. */
function project(source) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "waybill"));
  writeFileSync(join(cwd, "actions.mjs"), source);
  return {
    cwd,
    env: { WAYBILL_ACTION_MODULES: "actions.mjs", WAYBILL_VAULT_PASSPHRASE: "correct horse battery" },
  };
}

test("an action from a module succeeds, fails, times out and is cancelled", async () => {
  const api = await serveProcess(["serve"], project(MODULE));
  await api.send("PUT", "/api/v1/secrets/CRM", { value: "crm-secret" });
  const crm = await standIn(({ url, headers }) =>
    url.startsWith("/hang") ? hang() : { status: Number(url.slice(1, 4)), body: { key: headers.key } },
  );
  const find = async (path, overrides, headers) =>
    (await api.perform("crm.find", { url: crm.url + path }, overrides, headers)).body;

  expect((await find("/200")).result).toEqual({ key: "[redacted]", seen: "1970-01-01T00:00:00.000Z" });
  expect(crm.requests[0]).toMatchObject({ url: "/200?id=1", headers: { key: "crm-secret" } });
  expect((await find("/404")).error).toMatchObject({
    code: "NO_CUSTOMER",
    retryable: false,
    details: { id: 1 },
  });
  expect((await find("/500")).error).toMatchObject({ retryable: true });
  expect((await api.perform("crm.find", {})).body.code).toBe("INVALID_INPUT");

  const { runId } = await find("/hang", {}, { prefer: "respond-async" });
  await eventually(() => expect(crm.requests).toHaveLength(4));
  await api.post(`/api/v1/orchestrator/runs/${runId}/cancel`, {});
  await eventually(() => expect(crm.requests[3].aborted).toBe(true));
  expect((await find("/hang", { timeoutSeconds: 0.3 }, { prefer: "wait=30" })).error.code).toBe("TIMEOUT");
});

test("the API and the command line describe every action from its declaration", async () => {
  const options = project(MODULE);
  const api = await serveProcess(["serve"], options);
  const { items } = (await api.get("/api/v1/actions")).body;
  expect(items.find(({ name }) => name === "crm.find")).toMatchObject({
    idempotent: true,
    inputSchema: { required: ["url"] },
  });
  expect(items.find(({ name }) => name === "shell.exec")).toMatchObject({ enabled: false });
  for (const args of [[], ["--url", api.url]])
    expect(JSON.parse((await waybill(["actions", "--json", ...args], options)).stdout).items).toEqual(items);
  expect((await waybill(["actions"], options)).stdout).toMatch(
    /^crm\.find +idempotent +Finds a customer\.$/m,
  );
  expect((await waybill(["actions", "http.gte"], options)).stderr).toContain("http.get");
});

test.each([
  ["export const a = 1;", "exports nothing made with defineAction"],
  ["export const a = ;", "Cannot load"],
  [
    'import { defineAction } from "waybill"; export default defineAction({ name: "a.b" });',
    "must be a function",
  ],
])("a wrong module stops the start: %s", async (source, message) => {
  const { code, stderr } = await waybill(["serve", "--port", "0"], project(source));
  expect(code).not.toBe(0);
  expect(stderr).toContain(message);
});
