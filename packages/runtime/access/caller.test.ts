import { expect, test } from "vitest";
import { grants, LOCAL_CALLER, requireScope, requireTenant } from "./caller.ts";

test.each([
  ["runs:read", "runs:read", true],
  ["runs:read", "runs:write", false],
  ["runs", "runs:write", true],
  ["run", "runs:read", false],
  ["*:read", "outbox:read", true],
  ["*:read", "outbox:write", false],
  ["", "runs:read", false],
  ["actions:execute", "actions:execute:core.echo", true],
  ["actions:execute:http.*", "actions:execute:http.get", true],
  ["actions:execute:http.*", "actions:execute:core.echo", false],
  ["actions:execute:http.*", "actions:execute", false],
  ["actions:execute:core.echo", "actions:execute:core.echo2", false],
])("%j grants %j: %s", (scope, needed, granted) => {
  expect(grants([scope], needed)).toBe(granted);
});

test("no scopes grant nothing, while no token needs none", () => {
  expect(() => requireScope({ ...LOCAL_CALLER, scopes: [] }, "runs:read")).toThrow('"runs:read"');
  expect(() => requireScope(LOCAL_CALLER, "runs:read")).not.toThrow();
});

test("only the administrator acts in another tenant", () => {
  expect(() => requireTenant({ ...LOCAL_CALLER, tenant: "a" }, "b")).toThrow('you act in "a"');
  expect(() => requireTenant(LOCAL_CALLER, "b")).not.toThrow();
});
