import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { expect, test } from "vitest";
import { newStorage, standIn, waybill } from "../support/index.ts";
import { executor, expectProblem, RUNS, withRuns } from "./support.ts";

async function holder(api, tenant, ...scopes) {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(
    ["executor"],
    "tool",
    { ...defaultSettings(), ...api.storage.settings },
    platform,
  );
  const { token } = await new Tokens([stores.executor], platform).create({ tenant, scopes });
  await closeStores(stores);
  return withRuns(api.as(token));
}

test("a token from the command line closes an open server, is stored hashed, and can be revoked", async () => {
  const storage = await newStorage();
  const api = await executor({}, { storage });
  expect((await api.get(RUNS)).status).toBe(200);
  const created = await waybill([
    "token",
    "create",
    "--tenant",
    "acme",
    "--scope",
    "runs:read",
    "--json",
    ...storage.flags,
  ]);
  const { id, token } = JSON.parse(created.stdout);
  await expect.poll(async () => (await api.get(RUNS)).status).toBe(401);
  expect((await api.as(token).get(RUNS)).status).toBe(200);
  const rows = await storage.rows("executor", "SELECT * FROM tokens");
  expect(rows).toMatchObject([{ id, tenant: "acme" }]);
  expect(JSON.stringify(rows)).not.toContain(token.slice(3));

  await holder(api, "acme", "runs:read");
  await waybill(["token", "revoke", id, ...storage.flags]);
  await expect.poll(async () => (await api.as(token).get(RUNS)).status).toBe(401);
});

test("each route needs its own scope and no other", async () => {
  const api = await executor({ token: "admin" });
  const { runId } = await api.begin("core.external");
  const calls = {
    "actions:execute": [(as) => as.perform("core.echo", 1)],
    "runs:read": [(as) => as.get(RUNS), (as) => as.get(`${RUNS}/${runId}`)],
    "runs:write": [
      (as) => as.heartbeat(runId),
      (as) => as.cancel(runId),
      (as) => as.complete(runId, { status: "cancelled" }),
    ],
    "outbox:read": [(as) => as.get("/api/v1/outbox")],
    "outbox:write": [(as) => as.post("/api/v1/outbox/redrive")],
  };
  for (const held of Object.keys(calls)) {
    const caller = await holder(api, "default", held);
    for (const [scope, sends] of Object.entries(calls)) {
      for (const send of sends) {
        const reply = await send(caller);
        if (scope === held) expect(reply.status, reply.text).toBeLessThan(300);
        else expect(reply).toMatchObject({ status: 403, body: { code: "MISSING_SCOPE" } });
      }
    }
  }
});

test("a scope can name actions, and authzScopes can narrow it but not widen it", async () => {
  const [api, server] = [await executor({ token: "admin" }), await standIn()];
  const caller = await holder(api, "default", "actions:execute:core.*");
  const verdict = async (name, input, authzScopes) => {
    const { code, status } = await caller.outcome(name, input, { authzScopes });
    return code ?? status;
  };
  expect(await verdict("core.echo", 1)).toBe("succeeded");
  expect(await verdict("core.echo", 1, ["actions:execute:core.echo"])).toBe("succeeded");
  expect(await verdict("core.sleep", { ms: 0 }, ["actions:execute:core.echo"])).toBe("MISSING_SCOPE");
  expect(await verdict("core.echo", 1, [])).toBe("MISSING_SCOPE");
  expect(await verdict("http.get", { url: server.url })).toBe("MISSING_SCOPE");
  expect(await verdict("http.get", { url: server.url }, ["*"])).toBe("MISSING_SCOPE");
  expect(server.requests).toEqual([]);
});

test("another tenant's records are 404, and its commands 403", async () => {
  const receiver = await standIn(() => ({ status: 500 }));
  const api = await executor({ token: "admin", outboxRetryMaxAttempts: 1 }, { receiver });
  const [acme, rival] = [await holder(api, "acme", "*"), await holder(api, "rival", "*")];
  const { runId } = await acme.begin("core.external", null, { tenant: "acme" });
  await acme.outcome("core.echo", 1, { tenant: "acme" });
  await expect.poll(() => acme.deliveries("status=dead")).toHaveLength(1);
  const [{ id }] = await acme.deliveries();

  expectProblem(await rival.perform("core.echo", 1, { tenant: "acme" }), 403, "WRONG_TENANT");
  for (const reply of [
    await rival.get(`${RUNS}/${runId}`, { "x-tenant": "acme" }),
    await rival.complete(runId, { status: "failed" }),
    await rival.heartbeat(runId),
    await rival.cancel(runId),
    await rival.get(`/api/v1/outbox/${id}`),
    await rival.post(`/api/v1/outbox/${id}/redrive`),
  ])
    expectProblem(reply, 404, "NOT_FOUND");
  expect([await rival.runs(), await rival.deliveries()]).toEqual([[], []]);
  expect((await rival.post("/api/v1/outbox/redrive")).body).toEqual({ redriven: 0 });
  expect((await acme.run(runId)).status).toBe("RUNNING");
});

test("the administrator sees every tenant, or the one in X-Tenant", async () => {
  const api = await executor({ token: "admin" });
  for (const tenant of ["a", "b"]) await api.outcome("core.echo", 1, { tenant });
  expect(await api.runs()).toMatchObject([{ tenant: "b" }, { tenant: "a" }]);
  expect((await api.get(RUNS, { "x-tenant": "a" })).body.items).toMatchObject([{ tenant: "a" }]);
});

test("with no token, the executor refuses to listen beyond loopback", async () => {
  await expect(executor({ host: "0.0.0.0" })).rejects.toThrow(
    /Refusing to listen on 0\.0\.0\.0.*WAYBILL_TOKEN/,
  );
});

test("a foreign Host or Origin is refused with no token, and accepted with one", async () => {
  const [open, closed] = [await executor(), await executor({ token: "admin" })];
  for (const headers of [
    { host: "site.test" },
    { host: "127.0.0.1.site.test" },
    { origin: "https://site.test" },
    { origin: "null" },
  ]) {
    expectProblem(await open.perform("core.echo", 1, {}, headers), 403, "FOREIGN_ORIGIN");
    expectProblem(await open.get("/metrics", headers), 403, "FOREIGN_ORIGIN");
    expect((await closed.get(RUNS, headers)).status).toBe(200);
  }
  for (const headers of [{ origin: open.url }, { host: "localhost:4401" }])
    expect(await open.get(RUNS, headers)).toMatchObject({ status: 200, body: { items: [] } });
});
