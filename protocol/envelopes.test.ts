import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  CommandEnvelope,
  correlationIdOf,
  deadlineOf,
  effectKeyOf,
  inputOf,
  parseCommand,
} from "./command.ts";
import { parseEvent, reportOf, runEndedEvent } from "./event.ts";
import { parseJson } from "./json.ts";
import { parseEnding } from "./outcome.ts";
import { Problem } from "./problem.ts";

const command = {
  schemaVersion: "0.1.7",
  id: "c1",
  timestamp: "2030-01-31T09:00:00Z",
  command: "aionix.openact.action.execute",
  source: "trn:stepflow:acme:engine",
  target: "trn:openact:acme:action/core/echo",
  tenant: "acme",
  traceId: "any text",
  parameters: {},
};

function eventOf(outcome, sent = command) {
  return runEndedEvent({
    eventId: "e1",
    runId: "r1",
    command: sent,
    outcome,
    startedAt: 1000,
    endedAt: 1250,
  });
}

function refusal(parse, value) {
  try {
    parse(value);
    return undefined;
  } catch (error) {
    expect(error).toBeInstanceOf(Problem);
    return { code: error.code, paths: error.extras.errors.map(({ path }) => path) };
  }
}

describe("a command", () => {
  test("keeps unknown fields, and reads null as absent", () => {
    const nulls = Object.fromEntries(Object.keys(CommandEnvelope.properties).map((key) => [key, null]));
    const parsed = parseCommand({ ...nulls, ...command, novel: 1 });
    expect(parsed.novel).toBe(1);
    expect([inputOf(parsed), correlationIdOf(parsed), effectKeyOf(parsed), deadlineOf(parsed, 0)]).toEqual([
      null,
      "c1",
      "c1",
      null,
    ]);
  });

  test("is refused with every missing field", () => {
    const paths = Object.keys(command).map((key) => `/${key}`);
    expect(refusal(parseCommand, {})).toEqual({ code: "INVALID_ENVELOPE", paths });
  });

  test.each([
    ["id", ""],
    ["id", "x".repeat(201)],
    ["timestamp", "today"],
    ["target", "core.echo"],
    ["tenant", "a:b"],
    ["parameters", []],
    ["timeoutSeconds", 0],
    ["timeoutSeconds", parseJson("1e400")],
    ["labels", parseJson("1e400")],
    ["schemaVersion", 1],
  ])("is refused for a bad %s", (key, value) => {
    expect(refusal(parseCommand, { ...command, [key]: value })).toEqual({
      code: "INVALID_ENVELOPE",
      paths: [`/${key}`],
    });
  });

  test("of another version is unsupported", () => {
    expect(refusal(parseCommand, { ...command, schemaVersion: "0.2.0" }).code).toBe("UNSUPPORTED_VERSION");
  });

  test("is due at the earlier of its two limits", () => {
    const limited = { ...command, deadline: "1970-01-01T00:00:10Z", timeoutSeconds: 1.5 };
    expect([deadlineOf(limited, 0), deadlineOf(limited, 9000)]).toEqual([1500, 10_000]);
  });

  test("prefers its effect key to its idempotency key", () => {
    const keyOf = (effectKey) => effectKeyOf({ ...command, idempotencyKey: "k", extensions: { effectKey } });
    expect(["e", "", 7].map(keyOf)).toEqual(["e", "k", "k"]);
  });

  test("is refused with a Problem, or else can be reported by a valid event", () => {
    const keys = fc.constantFrom(...Object.keys(CommandEnvelope.properties));
    const long = fc.constantFrom(128, 200, 256, 257, 1024, 1025).map((length) => "x".repeat(length));
    const holds = (key, value) => {
      const sent = { ...command, [key]: value };
      if (!refusal(parseCommand, sent)) eventOf({ status: "succeeded", result: inputOf(sent) }, sent);
    };
    fc.assert(fc.property(keys, fc.oneof(fc.jsonValue(), long), holds), { seed: 1, numRuns: 1000 });
  });
});

describe("an event", () => {
  test.each([
    ["succeeded", 200, "result", "output"],
    ["failed", 500, "error", "error"],
    ["cancelled", 499, "error", "error"],
    ["timed_out", 504, "error", "error"],
  ])("reports a run that %s", (status, code, inOutcome, inData) => {
    const outcome = { status, [inOutcome]: { n: 1 } };
    const event = eventOf(outcome);
    expect(event).toMatchObject({
      type: `aionix.openact.action.${status}`,
      traceId: "any text",
      resourceTrn: command.target,
      correlationId: "c1",
    });
    expect(event.data).toEqual({ status: code, commandId: "c1", durationMs: 250, [inData]: { n: 1 } });
    expect(reportOf(event)).toEqual({ outcome, commandId: "c1" });
  });

  test("from a stranger may have any data, or be about something else", () => {
    const event = eventOf({ status: "failed", error: "no" });
    expect(reportOf(parseEvent({ ...event, data: [1] }))).toEqual({
      outcome: { status: "failed", error: null },
    });
    expect(reportOf({ ...event, type: "aionix.openact.action.constructor" })).toBeUndefined();
    expect(reportOf({ ...event, type: "shop.order.failed" })).toBeUndefined();
  });

  test("is never made of arbitrary JSON", () => {
    fc.assert(
      fc.property(fc.jsonValue(), (value) => refusal(parseEvent, value).code === "INVALID_ENVELOPE"),
      { seed: 1 },
    );
  });

  test("may spell its ending in any case, and either way", () => {
    expect(["Canceled", "TIMED_OUT", "running", 200].map(parseEnding)).toEqual([
      "cancelled",
      "timed_out",
      undefined,
      undefined,
    ]);
  });
});
