import { expect, test } from "vitest";
import { eventually, serve } from "../support/index.ts";
import { filesIn, PAGES, read } from "./pages.ts";

/** It needs a shop to call, which the demo plays. */
const ONLINE = ["examples/workflows/fulfil-order.yaml"];

const nameOf = (source) => /^name: *["']?([\w.-]+)/m.exec(source)?.[1];

const shown = PAGES.flatMap((path) =>
  [...read(path).matchAll(/^( *)```ya?ml.*\n([\s\S]*?)^ *```/gm)]
    .map(([, indent, block]) => ({ path, source: block.replace(new RegExp(`^${indent}`, "gm"), "") }))
    .filter(({ source }) => nameOf(source) && /^steps:/m.test(source)),
);
const examples = filesIn("examples/workflows", ".yaml")
  .filter((path) => !ONLINE.includes(path))
  .map((path) => ({ path, source: read(path) }));
const workflows = [...shown, ...examples].map((found) => ({ ...found, name: nameOf(found.source) }));

/** Its children, then itself. A child on the same page comes before one of that name elsewhere. */
function familyOf(workflow, seen = new Set()) {
  if (seen.has(workflow)) return [];
  seen.add(workflow);
  const children = [...workflow.source.matchAll(/\bworkflow: *["']?([\w.-]+)/g)].flatMap(([, name]) => {
    const named = workflows.filter((other) => other.name === name);
    return named.find(({ path }) => path === workflow.path) ?? named[0] ?? [];
  });
  return [...children.flatMap((child) => familyOf(child, seen)), workflow];
}

/** Plays the people and the systems that any execution is waiting for. */
async function unblock(api) {
  for (const { id, options, form } of (await api.get("/api/v1/tasks?status=pending")).body.items) {
    const answer = { ...(options ? { choice: options[0] } : {}), ...(form || !options ? { data: {} } : {}) };
    const reply = await api.post(`/api/v1/tasks/${id}/resolve`, answer);
    // 409: its time ran out, or its race was lost, since it was listed.
    expect([200, 409], reply.text).toContain(reply.status);
  }
  for (const { id } of (await api.get("/api/v1/executions")).body.items) {
    for (const { signal } of (await api.execution(id)).steps)
      if (signal) await api.post(`/api/v1/executions/${id}/signals/${signal}`, {});
  }
}

test("the pages and the examples have workflows to run", () => {
  expect(shown.map(({ path }) => path)).toContain("docs/workflows.md");
  expect(examples.map(({ path }) => path)).toContain("examples/workflows/order-saga.yaml");
});

test.for(workflows.map((workflow) => [workflow.path, workflow.name, workflow]))(
  "%s: %s runs to its end",
  async ([, name, workflow]) => {
    const family = familyOf(workflow);
    const allowEnv = family.flatMap(({ source }) =>
      [...source.matchAll(/\benv\.(\w+)/g)].map(([, key]) => key),
    );
    const api = await serve({ allowEnv }, { env: Object.fromEntries(allowEnv.map((key) => [key, "dummy"])) });
    for (const { source } of family) await api.register(source);

    const started = await api.post(`/api/v1/workflows/${name}/executions`, {});
    expect(started.status, started.text).toBe(202);
    const { status, error } = await eventually(async () => {
      await unblock(api);
      const execution = await api.execution(started.body.id);
      expect(execution.endedAt, `it is still ${execution.status}`).toBeTruthy();
      return execution;
    });
    expect(status, JSON.stringify(error)).toBe(
      /# ends: failed/.test(workflow.source) ? "failed" : "completed",
    );
  },
);
