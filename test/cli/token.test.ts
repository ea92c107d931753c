import { expect, test } from "vitest";
import { serve, waybill } from "../support/index.ts";

test("a token is created, used, listed without its secret, and revoked beside a running server", async () => {
  const api = await serve({ token: "admin" });
  const token = (...args) => waybill(["token", ...args, ...api.storage.flags]);
  const created = JSON.parse(
    (await token("create", "--tenant", "acme", "--scope", "executions:read", "--json")).stdout,
  );
  const holder = api.as(created.token);
  expect((await holder.get("/api/v1/executions")).status).toBe(200);
  expect((await holder.get("/api/v1/workflows")).status).toBe(403);

  const { stdout } = await token("list", "--json");
  expect(JSON.parse(stdout).items).toMatchObject([
    { id: created.id, tenant: "acme", scopes: ["executions:read"] },
  ]);
  expect(
    stdout + JSON.stringify(await api.storage.rows("orchestrator", "SELECT * FROM tokens")),
  ).not.toContain(created.token);

  expect((await token("revoke", created.id)).code).toBe(0);
  await expect.poll(async () => (await holder.get("/api/v1/executions")).status).toBe(401);
});

test("an unknown scope or token id exits with 1 and is named", async () => {
  expect(await waybill(["token", "create", "--scope", "runs:raed"])).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("runs:raed"),
  });
  expect(await waybill(["token", "revoke", "nobody"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("nobody"),
  });
});
