// biome-ignore lint/style/noRestrictedImports: this test reads the published files; the protocol itself does not
import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { parseCommand } from "./command.ts";
import { runEndedEvent } from "./event.ts";
import { Problem } from "./problem.ts";
import { publishable } from "./publish.ts";

const at = (path) => new URL(`../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), "utf8");

/** As a stranger would compile it: ajv refuses an unknown keyword or format. */
function compile(file) {
  return addFormats(new Ajv({ allowUnionTypes: true })).compile(JSON.parse(read(`schemas/${file}`)));
}

function errorsOf(name, value) {
  const validate = compile(`${name}.schema.json`);
  return validate(value) ? [] : validate.errors.map(({ instancePath }) => instancePath);
}

const command = parseCommand({
  schemaVersion: "0.1.0",
  id: "c1",
  timestamp: "2030-01-31T09:00:00Z",
  command: "aionix.openact.action.execute",
  source: "trn:stepflow:acme:engine",
  target: "trn:openact:acme:action/core/echo@v1",
  tenant: "acme",
  traceId: "t",
  parameters: { input: [1] },
  deadline: null,
});

test.each(readdirSync(at("schemas")).filter((file) => file.endsWith(".schema.json")))(
  "%s compiles",
  (file) => {
    expect(compile(file)).toBeTypeOf("function");
  },
);

test("the schemas accept real envelopes and problems", () => {
  const outcome = { status: "succeeded", result: [1] };
  const event = runEndedEvent({ eventId: "e", runId: "r", command, outcome, startedAt: 0, endedAt: 1 });
  const problem = Problem.ofFields("INVALID_ENVELOPE", [
    { path: "/id", message: "is required", hint: "Add it." },
  ]);
  expect(errorsOf("command-envelope", command)).toEqual([]);
  expect(errorsOf("event-envelope", event)).toEqual([]);
  expect(errorsOf("problem", problem.toDocument())).toEqual([]);
});

test("they still check Waybill's own formats", () => {
  expect(errorsOf("command-envelope", { ...command, target: "core.echo" })).toEqual(["/target"]);
  expect(errorsOf("config", { lease: "soon" })).toEqual(["/lease"]);
  expect(errorsOf("config", { publicUrl: "ftp://localhost" })).toEqual(["/publicUrl"]);
});

test.each(readdirSync(at("examples/workflows")).filter((file) => file.endsWith(".yaml")))(
  "the workflow schema accepts %s",
  (file) => {
    expect(errorsOf("workflow", parse(read(`examples/workflows/${file}`)))).toEqual([]);
  },
);

test("a hint goes, but a property named hint or format stays", () => {
  const properties = { hint: { type: "string" }, format: { type: "string", format: "date-time" } };
  expect(publishable({ hint: "Do this.", properties })).toEqual({ properties });
});
