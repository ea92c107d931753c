import fc from "fast-check";
import { expect, test } from "vitest";
import { actionName, actionTrn, formatTrn, orchestratorTrn, parseTrn, TENANT_PATTERN } from "./trn.ts";

const quick = { seed: 1, numRuns: 300 };

test("reads back what it prints", () => {
  const name = fc.stringMatching(new RegExp(TENANT_PATTERN));
  const part = fc.option(fc.stringMatching(/^[!-?A-~]{1,20}$/), { nil: undefined });
  const trns = fc.record({ system: name, tenant: name, type: name, path: part, version: part });
  fc.assert(
    fc.property(trns, (trn) => void expect(parseTrn(formatTrn(trn))).toEqual(trn)),
    quick,
  );
});

test("drops nothing from a text that it accepts", () => {
  const lossless = (rest) => {
    const trn = parseTrn(`trn:a:b:${rest}`);
    return trn === undefined || formatTrn(trn) === `trn:a:b:${rest}`;
  };
  fc.assert(fc.property(fc.string({ unit: fc.constantFrom(..."aaa1:/@. \n") }), lossless), quick);
});

test.each([
  "",
  "trn:a:b",
  "trn:a::c",
  "TRN:a:b:c",
  "trn:a:..:c",
  "trn:a:b:c/",
  "trn:a:b:c@",
  "trn:a:b:c@1@2",
  "trn:a:b:c/é",
  "trn:a:b:c\n",
])("refuses %j", (text) => {
  expect(parseTrn(text)).toBeUndefined();
});

test("turns an action's name into a TRN and back", () => {
  const trn = actionTrn("acme", "http.send-mail@1.2");
  expect(trn).toBe("trn:openact:acme:action/http/send-mail@1.2");
  expect(actionName(parseTrn(trn))).toBe("http.send-mail");
  expect(actionName(parseTrn(orchestratorTrn("acme")))).toBeUndefined();
});
