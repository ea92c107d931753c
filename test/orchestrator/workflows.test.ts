import { expect, test } from "vitest";
import { serve } from "../support/index.ts";
import { flow } from "./support.ts";

const PATH = "/api/v1/workflows";
const giving = (value, more = {}) => ({ ...flow({ id: "a", set: value }), ...more });

test("changed content is the next version, and the same content is a no-op", async () => {
  const api = await serve();
  expect(await api.post(PATH, giving(1))).toMatchObject({
    status: 201,
    body: { name: "flow", version: "1" },
  });
  const asYaml = "# a comment\nsteps: [{ set: 1, id: a }]\nname: flow\n";
  expect(await api.post(PATH, asYaml)).toMatchObject({ status: 200, body: { version: "1" } });
  expect((await api.register(giving(2, { version: "1.4" }))).version).toBe("1.4");
  expect((await api.register(giving(3))).version).toBe("2");
  expect((await api.post(PATH, giving(4, { version: "1.4" }))).body).toMatchObject({
    status: 409,
    code: "VERSION_CONFLICT",
  });

  expect((await api.get(`${PATH}/flow`)).body).toMatchObject({ version: "2", versions: ["2", "1.4", "1"] });
  expect((await api.get(`${PATH}/flow?version=1`)).body.definition).toEqual(giving(1));
  expect((await api.get(PATH)).body).toMatchObject({
    items: [{ name: "flow", version: "2" }],
    nextCursor: null,
  });
  expect((await api.runToEnd(giving(3), { version: "1.4" })).output).toBe(2);
  expect((await api.post(`${PATH}/flow/executions`, { version: "9" })).status).toBe(404);
});

test("concurrent registrations each get a version of their own", async () => {
  const api = await serve();
  const replies = await Promise.all([1, 2, 3, 4].map((n) => api.register(giving(n))));
  expect(replies.map(({ version }) => version).sort()).toEqual(["1", "2", "3", "4"]);
});

test("an execution keeps the definition that it started with, across a restart", async () => {
  const ending = (value) => flow({ id: "job", action: "core.external", with: {} }, { id: "end", set: value });
  const before = await serve();
  const { id } = await before.start(ending("old"));
  const { runId } = await before.step(id, "job", { runId: expect.any(String) });
  await before.register(ending("new"));
  await before.stop();
  const api = await serve({}, { storage: before.storage });
  await api.post(`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded" });
  expect(await api.ended(id)).toMatchObject({ version: "1", output: "old" });
});

test("a fault is refused with its line", async () => {
  const api = await serve();
  for (const [step, expected] of [
    ["{ id: b, set: 1, retyr: 1 }", /retry/],
    ["{ id: a, set: 1 }", /id of an earlier step/],
    ["{ id: b }", /does nothing/],
    ["{ id: b, set: 1, sleep: 1s }", /same step/],
    ["{ id: b, set: 1, needs: [c] }", /not a step/],
    ["{ id: b, set: 1, needs: [b] }", /cycle/],
    ["{ id: b, sleep: soon }", /duration or a time/],
    ["{ id: b, set: 1, timeout: 0s }", /above zero/],
    ['{ id: b, set: "${{ 1 + }}" }', /not a valid expression/],
    ['{ id: b, set: "${{ 1" }', /never closed/],
    ['{ id: b, set: "${{ steps.b.output }}" }', /cannot read itself/],
    ['{ id: b, set: "${{ env.HOME }}" }', /not allowed/],
  ]) {
    const { body } = await api.post(PATH, `name: flow\nsteps:\n  - { id: a, set: 1 }\n  - ${step}\n`);
    expect(body, step).toMatchObject({ status: 422, code: "INVALID_WORKFLOW", errors: [{ line: 4 }] });
    expect(`${body.errors[0].message} ${body.errors[0].hint}`).toMatch(expected);
  }
});

test("Files: a BOM, CRLF, UTF-16 and an unquoted version 1.0 give the same result as the clean file", async () => {
  const api = await serve();
  const clean = 'name: flow\nversion: "1.0"\nsteps:\n  - id: a\n    set: |\n      café\n      two\n';
  await api.register(clean);
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  for (const file of [
    `\ufeff${clean}`,
    clean.replaceAll("\n", "\r\n"),
    utf16(clean),
    utf16(clean).swap16(),
    clean.replaceAll('"', ""),
  ]) {
    expect(await api.post(PATH, file)).toMatchObject({ status: 200, body: { version: "1.0" } });
  }
  for (const body of ['\ufeff{\r\n"input": "é"}\r\n', utf16('{"input": "é"}')]) {
    expect((await api.post(`${PATH}/flow/executions`, body)).body).toMatchObject({
      input: "é",
      output: "café\ntwo\n",
    });
  }
});

test("Files: a tab for indentation, a duplicate key and an alias bomb are errors with the line", async () => {
  const api = await serve();
  const levels = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`);
  for (const [file, line, message] of [
    ["name: flow\nsteps:\n\t- id: a\n", 3, /Tabs/],
    ["name: flow\nname: other\n", 2, /"name" appears twice/],
    [["k0: &k0 [x]", ...levels].join("\n"), 31, /alias/i],
  ]) {
    expect((await api.post(PATH, file)).body).toMatchObject({
      status: 422,
      errors: [{ line, message: expect.stringMatching(message) }],
    });
  }
});
