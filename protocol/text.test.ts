import fc from "fast-check";
import { expect, test } from "vitest";
import { BadEncoding, decodeText, excerpt } from "./text.ts";

const quick = { seed: 1, numRuns: 200 };
const ENCODERS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
};

test.each(Object.entries(ENCODERS))("reads %s with or without a byte-order mark", (_, encode) => {
  const reads = (mark, rest) => decodeText(encode(`${mark}{ ${rest}`)) === `{ ${rest}`;
  fc.assert(fc.property(fc.constantFrom("", "\ufeff"), fc.string({ unit: "binary" }), reads), quick);
});

test("reads the shortest documents", () => {
  expect(["", "1"].map((text) => decodeText(Buffer.from(text)))).toEqual(["", "1"]);
});

test.each([
  ["Latin-1", Buffer.from("a: 1\nb: café\nc: 3\n", "latin1")],
  ["UTF-16LE with half a pair", ENCODERS["UTF-16LE"]("\ufeffa: 1\nb: \ud83d\nc: 3\n")],
  ["UTF-16BE with half a pair", ENCODERS["UTF-16BE"]("a: é\nb: \ud83d\nc: 3\n")],
])("names the bad line in %s", (_, bytes) => {
  expect(() => decodeText(bytes)).toThrow("line 2 is not valid");
});

test("any bytes give a text or a BadEncoding", () => {
  const survives = (bytes) => {
    try {
      return typeof decodeText(bytes) === "string";
    } catch (error) {
      return error instanceof BadEncoding;
    }
  };
  fc.assert(fc.property(fc.uint8Array(), survives), quick);
});

test("an excerpt never ends in half a character", () => {
  expect([excerpt("abc", 3), excerpt("abcd", 3)]).toEqual(["abc", "abc…"]);
  expect([excerpt("a😀b", 2), excerpt("a😀b", 3)]).toEqual(["a…", "a😀…"]);
});
