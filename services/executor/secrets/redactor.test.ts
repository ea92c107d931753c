import fc from "fast-check";
import { expect, test } from "vitest";
import { Redactor } from "./redactor.ts";

const secrets = fc.string({ minLength: 12, maxLength: 40, unit: "grapheme" }).map((text) => `k${text}k`);
const around = fc.stringMatching(/^[a-z ]{0,9}$/);

test("a secret goes from data as it is, in a URL, in JSON and inside base64", () => {
  fc.assert(
    fc.property(secrets, around, around, (secret, before, after) => {
      const redactor = new Redactor();
      redactor.add(secret);
      const text = before + secret + after;
      for (const form of [
        text,
        encodeURIComponent(text),
        JSON.stringify(text),
        Buffer.from(text).toString("base64"),
      ])
        expect(JSON.stringify(redactor.data({ [form]: [form] })).split("[redacted]")).toHaveLength(3);
    }),
    { seed: 1 },
  );
});

test("a message loses a secret that was cut short, while data keeps whatever only resembles one", () => {
  const redactor = new Redactor();
  redactor.add("postgres-password-1");
  expect(redactor.message("near postgres-pass…")).toBe("near [redacted]…");
  expect(redactor.data("postgres is up")).toBe("postgres is up");
});

test("a secret goes once it has been parsed as JSON, split into lines, or wrapped as base64", () => {
  const redactor = new Redactor();
  const key = "first line of the key\nsecond line of the key";
  redactor.add(JSON.stringify({ id: 7, key }));
  redactor.add("a-plain-secret-of-some-length");
  expect(redactor.data({ id: 7, key, lines: key.split("\n") })).toEqual({
    id: 7,
    key: "[redacted]",
    lines: ["[redacted]", "[redacted]"],
  });
  const wrapped = btoa(`${"x".repeat(50)}a-plain-secret-of-some-length`).replace(/.{76}/g, "$&\n");
  expect(redactor.data(wrapped)).toContain("[redacted]");
  expect(redactor.data("two\nlines")).toBe("two\nlines");
});
