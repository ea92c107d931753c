import { expect, test } from "vitest";
import { EgressPolicy } from "./egress.ts";

// `permits` is a pure function: nothing here opens a socket.
const policy = (egressDeny = [], egressAllow = []) => new EgressPolicy({ egressDeny, egressAllow });

test("by default only link-local addresses are refused, however they are spelled", () => {
  for (const address of [
    "169.254.0.1",
    "::ffff:169.254.0.1",
    "::ffff:a9fe:1",
    "64:ff9b::a9fe:1",
    "fe80::1%eth0",
  ])
    expect(policy().permits("innocent.example", address), address).toBe(false);
  for (const address of ["127.0.0.1", "10.0.0.1", "192.0.2.1", "2001:db8::1"])
    expect(policy().permits("any.example", address), address).toBe(true);
});

test("rules take names of ranges, ranges, addresses and hosts, and an allow rule is an exception", () => {
  const strict = policy(["private", "192.0.2.0/24", "*.bad.example"], ["10.1.0.0/16", "db.internal"]);
  expect(strict.permits("a.example", "10.0.0.1")).toBe(false);
  expect(strict.permits("a.example", "10.1.0.1")).toBe(true);
  expect(strict.permits("db.internal", "10.0.0.1")).toBe(true);
  expect(strict.permits("a.example", "192.0.2.9")).toBe(false);
  expect(strict.permits("X.Bad.Example.", "198.51.100.1")).toBe(false);
  expect(policy(["*"], ["a.example"]).permits("b.example", "198.51.100.1")).toBe(false);
});

test.each(["10.0.0.0/33", "10.0.0.0/", "http://a.example"])("%s is no rule", (rule) => {
  expect(() => policy([rule])).toThrow(`egressDeny has "${rule}"`);
});
