import { expect, test } from "vitest";
import { foreignHeader, isLoopback } from "./loopback.ts";

test.each(["localhost", "LOCALHOST", "127.0.0.1", "127.9.9.9", "::1", "[::1]"])("%s is loopback", (host) => {
  expect(isLoopback(host)).toBe(true);
});

test.each(["", "0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example", "localhost.example"])(
  "%j is not",
  (host) => {
    expect(isLoopback(host)).toBe(false);
  },
);

test.each([
  ["localhost:4400", undefined, undefined],
  ["[::1]:4400", "http://[::1]:4400", undefined],
  [undefined, undefined, "Host"],
  ["other.example:4400", "http://other.example:4400", "Host"],
  ["localhost:4400", "http://other.example", "Origin"],
  ["localhost:4400", "http://localhost:3000", "Origin"],
  ["localhost:4400", "null", "Origin"],
])("with Host %s and Origin %s, the foreign header is %s", (host, origin, header) => {
  expect(foreignHeader(host, origin, undefined)).toBe(header);
});

test("the public URL is not foreign", () => {
  const publicUrl = new URL("https://waybill.example/base");
  expect(foreignHeader("waybill.example", "https://waybill.example", publicUrl)).toBeUndefined();
  expect(foreignHeader("waybill.example", "https://other.example", publicUrl)).toBe("Origin");
});
