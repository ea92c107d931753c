import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { command, eventually, serve } from "../support/index.ts";

const post = (path, body) => {
  const text = JSON.stringify(body);
  return `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${text.length}\r\n\r\n${text}`;
};

/** Sends these `[path, body]` so that all arrive at once, in order, and gives the replies. */
async function burst(api, requests) {
  const sockets = requests.map(() => connect(Number(new URL(api.url).port), "127.0.0.1"));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
  });
  const exchange = async (textOf) => {
    const replies = sockets.map((socket) => once(socket, "data").then(String));
    for (const [index, socket] of sockets.entries()) socket.write(textOf(index));
    return Promise.all(replies);
  };
  // Once every connection is open, all that is written in one turn is read in one turn.
  await exchange(() => "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
  return exchange((index) => post(...requests[index]));
}

const echoes = (length) =>
  Array.from({ length }, (_, index) => command("core.echo", index)).map((envelope) => [
    `/actions/${envelope.target}/execute`,
    envelope,
  ]);

test("while the store is behind, new commands get 429, completions pass, and what is accepted is kept", async () => {
  const api = await serve({ maxBacklog: 5 });
  const { runId } = (await api.perform("core.external", {})).body;
  const completion = [`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded" }];
  const replies = await burst(api, [...echoes(39), completion]);

  expect(replies.pop()).toMatch(/^HTTP\/1.1 200/);
  const refused = replies.filter((reply) => reply.startsWith("HTTP/1.1 429"));
  expect(refused[0]).toMatch(/Retry-After: 1.*"OVERLOADED".*maxBacklog/s);
  expect(await api.runs("status=SUCCEEDED")).toHaveLength(replies.length - refused.length + 1);
  expect((await api.get("/metrics")).text).toContain(`waybill_requests_shed_total ${refused.length}`);
  await eventually(async () => expect((await api.perform("core.echo", 1)).status).toBe(200));
});

test("a signal passes whatever its name, while every form of a command or a start is refused", async () => {
  const api = await serve({ maxBacklog: 5 });
  const names = ["execute", "executions"];
  const { id } = await api.start({ name: "flow", steps: names.map((name) => ({ id: name, signal: name })) });
  const signals = names.map((name) => [`/api/v1/executions/${id}/signals/${name}`, {}]);
  const newWork = [
    "/api/v1/actions/trn:openact:default:action/core/echo/execute",
    "/api/v1/commands/batch",
    "/api/v1/workflows/flow/executions/?from=test",
    "/api/v1/workflows/trn:stepflow:default:workflow/flow/execute",
    "/workflows/trn%3Astepflow%3Adefault%3Aworkflow%2Fflow/execute",
  ].map((path) => [path, {}]);
  const replies = await burst(api, [...echoes(39), ...signals, ...newWork]);

  const refused = replies.slice(39).map((reply) => reply.startsWith("HTTP/1.1 429"));
  expect(refused).toEqual([...signals.map(() => false), ...newWork.map(() => true)]);
  expect((await api.ended(id)).status).toBe("completed");
});
