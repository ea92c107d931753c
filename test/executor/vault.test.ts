import { expect, inject, test } from "vitest";
import { newDatabase, newStorage, serve, standIn, waybill } from "../support/index.ts";

const vaultPassphrase = "correct horse battery";

/** Sends the secret to a stand-in, and returns the reply and what arrived. */
async function spend(api, name, overrides = {}) {
  const target = await standIn();
  const parameters = {
    input: { url: target.url, headers: { key: "" } },
    secrets: [{ path: "/headers/key", parts: ["Key ", { secret: name }] }],
  };
  const reply = await api.perform("http.get", null, { parameters, ...overrides });
  return { ...reply, arrived: target.requests[0]?.headers.key };
}

test("a secret is set, listed, used and deleted, in its own tenant only, and never read back", async () => {
  const api = await serve({ vaultPassphrase });
  expect((await api.send("PUT", "/api/v1/secrets/KEY", { value: "first-value" })).status).toBe(200);
  await api.send("PUT", "/api/v1/secrets/KEY", { value: "acme-value" }, { "x-tenant": "acme" });
  const listed = await api.get("/api/v1/secrets");
  expect(listed.body.items).toEqual([{ name: "KEY", tenant: "default", updatedAt: expect.any(String) }]);
  expect((await api.get("/api/v1/secrets/KEY")).status).toBe(405);

  expect((await spend(api, "KEY")).arrived).toBe("Key first-value");
  expect((await spend(api, "KEY", { tenant: "acme" })).arrived).toBe("Key acme-value");
  const stranger = await spend(api, "KEY", { tenant: "other" });
  expect(stranger.arrived).toBeUndefined();
  expect(stranger.body.error).toMatchObject({ code: "SECRET_UNAVAILABLE", retryable: false });

  expect((await api.send("DELETE", "/api/v1/secrets/KEY")).status).toBe(200);
  expect((await api.send("DELETE", "/api/v1/secrets/KEY")).status).toBe(404);
  expect((await spend(api, "KEY")).body.error.message).toContain("waybill secret set KEY");
});

test("a bad name, a short value and a missing passphrase are refused with the cause", async () => {
  const [api, locked] = [await serve({ vaultPassphrase }), await serve()];
  expect((await api.send("PUT", "/api/v1/secrets/a-b", { value: "long enough" })).status).toBe(422);
  expect((await api.send("PUT", "/api/v1/secrets/A", { value: "abc" })).status).toBe(422);
  const refused = await locked.send("PUT", "/api/v1/secrets/A", { value: "long enough" });
  expect(refused.body.detail).toContain("WAYBILL_VAULT_PASSPHRASE");
});

test("a command that names a secret needs the scope secrets:use", async () => {
  const api = await serve({ vaultPassphrase, token: "administrator-token" });
  await api.send("PUT", "/api/v1/secrets/KEY", { value: "first-value" });
  const refused = await spend(api, "KEY", { authzScopes: ["actions:execute"] });
  expect(refused.body).toMatchObject({ code: "MISSING_SCOPE", scope: "secrets:use" });
  expect((await spend(api, "KEY", { authzScopes: ["actions:execute", "secrets:use"] })).arrived).toBeTruthy();
});

test("the command line manages secrets beside a server, and rotates them to a new passphrase", async () => {
  const storage = await newStorage();
  const secret = (args, passphrase, { previous, stdin } = {}) =>
    waybill(["secret", ...args, ...storage.flags], {
      stdin,
      env: {
        WAYBILL_VAULT_PASSPHRASE: passphrase,
        ...(previous && { WAYBILL_VAULT_PREVIOUS_PASSPHRASE: previous }),
      },
    });
  const before = await serve({ vaultPassphrase }, { storage });
  expect((await secret(["set", "KEY"], vaultPassphrase, { stdin: "\ufefffrom-stdin\r\n" })).code).toBe(0);
  await secret(["set", "OTHER", "from-argument", "--tenant", "acme"], vaultPassphrase);
  expect((await spend(before, "KEY")).arrived).toBe("Key from-stdin");
  expect((await secret(["list"], vaultPassphrase)).stdout).toMatch(/^NAME.*\nKEY +\S+\n$/);

  const next = "another passphrase";
  expect((await secret(["set", "KEY", "mistaken"], next)).stderr).toContain("is not the vault's");
  expect(
    JSON.parse((await secret(["rotate", "--json"], next, { previous: vaultPassphrase })).stdout),
  ).toEqual({ rotated: 2 });
  expect((await spend(before, "KEY")).body.error.message).toContain("cannot be decrypted");
  await before.stop();

  const after = await serve({ vaultPassphrase: next }, { storage });
  expect((await spend(after, "OTHER", { tenant: "acme" })).arrived).toBe("Key from-argument");
  expect((await secret(["delete", "KEY"], next)).code).toBe(0);
  expect((await after.get("/api/v1/secrets")).body.items).toEqual([]);
});

test.runIf(inject("postgresUrl"))(
  "a SQL connection's url is read from the vault of each run's tenant",
  async () => {
    const api = await serve({ vaultPassphrase, sqlConnections: { crm: { url: "${{ secrets.CRM }}" } } });
    const ask = async (tenant) => {
      const input = { connection: "crm", query: "SELECT current_database() AS name" };
      return (await api.perform("sql.query", input, { tenant }, { prefer: "wait=45" })).body;
    };
    for (const tenant of ["acme", "globex"]) {
      const value = await newDatabase();
      await api.send("PUT", "/api/v1/secrets/CRM", { value }, { "x-tenant": tenant });
      expect((await ask(tenant)).result.rows).toEqual([{ name: new URL(value).pathname.slice(1) }]);
    }
    expect((await ask("default")).error.code).toBe("SECRET_UNAVAILABLE");
  },
);
