import { ApiError, buildCommand, paginate, secret, Waybill } from "@waybill/sdk";
import { describe, expect, onTestFinished, test } from "vitest";
import { oneStep } from "../cli/support.ts";
import { scratchFolder, serve, standIn } from "../support/index.ts";

const settings = { vaultPassphrase: "a passphrase for tests" };
const MODES = {
  embedded: () => Waybill.embedded({ data: scratchFolder(), tenant: "acme", settings }),
  connected: async () => Waybill.connect({ url: (await serve(settings)).url, tenant: "acme" }),
};

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

describe.each(Object.keys(MODES))("%s", (mode) => {
  async function open() {
    const waybill = await MODES[mode]();
    onTestFinished(() => waybill.close());
    await waybill.api.registerWorkflow({ body: oneStep("set: ${{ inputs }}") });
    return waybill.api;
  }

  test("commands, with a TRN in the path", async () => {
    const api = await open();
    const command = buildCommand({ action: "core.echo@v1", tenant: "acme", input: { at: new Date(0) } });
    const send = () => api.executeAction({ trn: command.target, body: command, wait: 30 });
    const reply = await send();
    expect(reply).toMatchObject({ status: "succeeded", result: { at: "1970-01-01T00:00:00.000Z" } });
    expect((await send()).runId).toBe(reply.runId);

    const flow = buildCommand({ workflow: "flow", version: "1", tenant: "acme", input: { n: 1 } });
    expect((await api.executeWorkflow({ trn: flow.target, body: flow, wait: 30 })).result).toEqual({ n: 1 });

    await api.setSecret({ name: "KEY", body: { value: "abcdef" } });
    const input = { algorithm: "sha256", data: secret("KEY") };
    const hashing = buildCommand({ action: "crypto.hash", tenant: "acme", input });
    expect(
      JSON.stringify(await api.executeAction({ trn: hashing.target, body: hashing, wait: 30 })),
    ).toContain("bef57ec7");
    expect(await api.deleteSecret({ name: "KEY" })).toEqual({ name: "KEY", deleted: true });
  });

  test("bodies, refusals, pages and raw replies", async () => {
    const api = await open();
    await api.registerWorkflow({ body: { name: "waits", steps: [{ id: "a", signal: "go" }] } });
    const { id } = await api.startExecution({ name: "waits" });
    await api.setContext({ id, body: { note: "é" } });
    await api.signalExecution({ id, name: "go", body: "text" });
    expect(await api.getExecution({ id, wait: 30 })).toMatchObject({ tenant: "acme", output: "text" });

    const refusal = await api
      .registerWorkflow({ body: oneStep("action: core.ecko") })
      .catch((error) => error);
    expect(refusal).toBeInstanceOf(ApiError);
    expect(refusal).toMatchObject({ status: 422, transient: false, problem: { errors: [{ line: 4 }] } });
    await expect(api.getExecution({ id: "a/b?c" })).rejects.toMatchObject({ status: 404, code: "NOT_FOUND" });
    await expect(api.getExecution({ id: ".." })).rejects.toThrow(TypeError);
    await expect(api.cancelExecution({ id })).rejects.toMatchObject({ status: 409 });
    await expect(api.listExecutions({ query: { limit: 0 } })).rejects.toMatchObject({ status: 422 });

    for (let n = 0; n < 5; n++) await api.startExecution({ name: "flow", body: { input: { n } }, wait: 30 });
    const query = { workflow: "flow", limit: 2, status: "", cursor: null };
    const listed = await all(paginate(api.listExecutions, { query }));
    expect(new Set(listed.map((each) => each.id)).size).toBe(5);
    expect(await all(paginate(api.getExecutionHistory, { id, query: { limit: 1 } }))).toEqual(
      (await api.getExecutionHistory({ id })).items,
    );
    const feed = { query: { after: "oldest", types: "waybill.execution.completed", limit: 4 } };
    await expect.poll(() => all(paginate(api.listEvents, feed))).toHaveLength(6);

    const diagram = await api.getExecutionDiagram({ id, query: { format: "mermaid" } });
    expect([diagram.headers.get("cache-control"), await diagram.text()]).toEqual([
      "no-store",
      expect.stringContaining("flowchart"),
    ]);
    const picture = await api.getWorkflowDiagram({ name: "flow", query: { format: "png" } });
    expect(Buffer.from(await picture.arrayBuffer()).toString("latin1", 0, 4)).toBe("\x89PNG");
    await expect(api.getWorkflowDiagram({ name: "none" })).rejects.toMatchObject({ code: "NOT_FOUND" });
    let streamed = "";
    for await (const text of (await api.streamEvents({ query: { after: "oldest" } })).body.pipeThrough(
      new TextDecoderStream(),
    )) {
      streamed += text;
      if (streamed.includes(id)) break;
    }
    expect(streamed).toMatch(/^id: /m);
  });
});

test("a reply that is not Waybill's is named as such", async () => {
  const proxy = await standIn(() => ({ status: 502, body: "<h1>Bad gateway</h1>" }));
  const waybill = await Waybill.connect({ url: `${proxy.url}/prefix/` });
  onTestFinished(() => waybill.close());
  await expect(waybill.api.listWorkflows()).rejects.toMatchObject({ code: "BAD_REPLY", transient: true });
  expect(proxy.requests[0].url).toBe("/prefix/api/v1/workflows");
});

test("a command that would be refused is not built", () => {
  expect(() => buildCommand({ input: 1 })).toThrow("either an action or a workflow");
  expect(() => buildCommand({ action: "core.echo", source: "me" })).toThrow("/source");
  expect(() => buildCommand({ workflow: "flow", input: secret("KEY") })).toThrow("is a secret");
});
