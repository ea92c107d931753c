import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { write } from "./sandbox.ts";

const PATIENCE_MS = 60_000;
const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g;

/** An input called `x_url` is the stand-in's `/x_url`, and one called `x_path` or `x_dir` is in the scratch folder. */
function inputFor({ properties }, given, { url, files }) {
  const places = Object.keys(properties).flatMap((key) => {
    if (/(^|_)url$/.test(key)) return [[key, `${url}/${key}`]];
    return /_(path|dir)$/.test(key) ? [[key, join(files, key)]] : [];
  });
  return { ...Object.fromEntries(places), ...JSON.parse(JSON.stringify(given).replaceAll("<url>", url)) };
}

/** Runs a workflow from a clean slate, answering its decisions, and gives all that it did. */
export async function perform(sandbox, api, name, { input = {}, replies = {}, given = {}, decisions = {} }) {
  const { files, outside } = sandbox;
  rmSync(files, { recursive: true });
  mkdirSync(files);
  for (const [path, content] of Object.entries(given)) write(join(files, path), content);
  Object.assign(outside, { requests: [], replies });

  const { inputs } = await api("GET", `/workflows/${name}`);
  let execution = await api("POST", `/workflows/${name}/executions`, {
    input: inputFor(inputs, input, sandbox),
  });
  const asked = {};
  for (const deadline = Date.now() + PATIENCE_MS; !execution.endedAt; await delay(10)) {
    assert(Date.now() < deadline, `It is still ${execution.status}`);
    const { items } = await api("GET", `/tasks?status=pending&execution=${execution.id}`);
    for (const { id, stepId, data } of items) {
      assert(decisions[stepId], `Nothing is meant to be asked at ${stepId}`);
      asked[stepId] = data;
      await api("POST", `/tasks/${id}/resolve`, { choice: decisions[stepId][0] });
    }
    execution = await api("GET", `/executions/${execution.id}`);
  }

  const written = readdirSync(files, { recursive: true })
    .filter((path) => statSync(join(files, path)).isFile() && !(path in given))
    .map((path) => [path, readFileSync(join(files, path), "utf8")]);
  const requests = outside.requests.toSorted((a, b) => a.line.localeCompare(b.line));
  return { execution, asked, requests, written: Object.fromEntries(written) };
}

/** Throws unless the run did what the scenario says, and nothing else. */
export function check({ execution, asked, requests, written }, scenario, { url, files }) {
  const {
    status = "completed",
    decisions = {},
    sends = [],
    writes = {},
    outputs = {},
    unfinished = {},
  } = scenario;
  const portable = (value) =>
    JSON.parse(
      JSON.stringify(value).replaceAll(url, "<url>").replaceAll(files, "<files>").replace(UUID, "<uuid>"),
    );

  assert.equal(execution.status, status, `It ${execution.status}: ${execution.error?.message}`);
  const others = execution.steps.filter((step) => step.status !== "completed");
  assert.deepEqual(Object.fromEntries(others.map((step) => [step.id, step.status])), unfinished);

  const sent = portable(requests.map(({ line, body }) => (body === undefined ? [line] : [line, body])));
  const expected = typeof sends === "function" ? sends({ files }) : sends;
  assert.deepEqual(
    sent,
    expected.toSorted(([a], [b]) => a.localeCompare(b)),
  );
  for (const [name, value] of Object.entries(scenario.headers ?? {}))
    assert(
      requests.some(({ headers }) => headers[name] === value),
      `No request has ${name}: ${value}`,
    );
  assert.deepEqual(written, writes);

  assert.deepEqual(Object.keys(asked), Object.keys(decisions));
  for (const [id, [, shown]] of Object.entries(decisions)) assertHolds(portable(asked[id]), shown, id);
  for (const [id, output] of Object.entries(outputs))
    assertHolds(portable(execution.steps.find((step) => step.id === id)?.output ?? null), output, id);
}

/** An object may have more keys than are expected. */
function assertHolds(actual, expected, where) {
  const message = `${where} is ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`;
  if (typeof expected !== "object" || expected === null) assert.equal(actual, expected, message);
  else {
    assert(actual && (!Array.isArray(expected) || actual.length === expected.length), message);
    for (const [key, value] of Object.entries(expected)) assertHolds(actual[key], value, `${where}.${key}`);
  }
}

/** What two runs of one workflow must have in common: all but ids and times. */
export function comparable({ execution, asked, requests, written }) {
  const { status, output, error } = execution;
  const steps = execution.steps.map((step) => [step.id, step.status, step.input, step.output]);
  const sent = requests.map(({ line, body }) => [line, body]);
  const stable = (key, value) => (key === "duration_ms" || key === "modified_at" ? undefined : value);
  return JSON.parse(
    JSON.stringify({ status, output, error, steps, asked, sent, written }, stable).replace(UUID, "<uuid>"),
  );
}
