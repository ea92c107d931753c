import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import type { Executor } from "../executor.ts";
import { SecretsQuery, SecretValue, SecretView } from "../secrets/vault.ts";

export const secretRoutes: Route<Executor>[] = [
  {
    method: "GET",
    path: "/api/v1/secrets",
    operation: "listSecrets",
    summary: "List the names of the tenant's secrets",
    query: SecretsQuery,
    replies: { 200: field.pageOf(SecretView) },
    handle: async ({ vault }, { caller, query }) => ok(await vault.list(caller, query())),
  },
  {
    method: "PUT",
    path: "/api/v1/secrets/{name}",
    operation: "setSecret",
    summary: "Store a secret, which can never be read back",
    body: { schema: SecretValue },
    replies: { 200: SecretView },
    handle: async ({ vault }, { caller, param, json }) =>
      ok(await vault.set(caller, param("name"), await json())),
  },
  {
    method: "DELETE",
    path: "/api/v1/secrets/{name}",
    operation: "deleteSecret",
    summary: "Delete a secret",
    replies: { 200: Type.Object({ name: Type.String(), deleted: Type.Literal(true) }) },
    handle: async ({ vault }, { caller, param }) => ok(await vault.delete(caller, param("name"))),
  },
];
