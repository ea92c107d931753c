import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { command, eventually, serve } from "../support/index.ts";

const post = (path, body) => {
  const text = JSON.stringify(body);
  return `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${text.length}\r\n\r\n${text}`;
};

test("while the store is behind, new commands get 429, completions pass, and what is accepted is kept", async () => {
  const api = await serve({ maxBacklog: 5 });
  const { runId } = (await api.perform("core.external", {})).body;
  const sockets = Array.from({ length: 40 }, () => connect(Number(new URL(api.url).port), "127.0.0.1"));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
  });
  const exchange = async (requests) => {
    const replies = sockets.map((socket) => once(socket, "data").then(String));
    for (const [index, socket] of sockets.entries()) socket.write(requests(index));
    return Promise.all(replies);
  };
  // Once every connection is open, all that is written in one turn is read in one turn.
  await exchange(() => "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
  const replies = await exchange((index) => {
    const envelope = command("core.echo", index);
    return index === sockets.length - 1
      ? post(`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded" })
      : post(`/actions/${envelope.target}/execute`, envelope);
  });

  expect(replies.pop()).toMatch(/^HTTP\/1.1 200/);
  const refused = replies.filter((reply) => reply.startsWith("HTTP/1.1 429"));
  expect(refused[0]).toMatch(/Retry-After: 1.*"OVERLOADED".*maxBacklog/s);
  expect(await api.runs("status=SUCCEEDED")).toHaveLength(replies.length - refused.length + 1);
  expect((await api.get("/metrics")).text).toContain(`waybill_requests_shed_total ${refused.length}`);
  await eventually(async () => expect((await api.perform("core.echo", 1)).status).toBe(200));
});
