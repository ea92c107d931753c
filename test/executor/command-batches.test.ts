import { expect, test } from "vitest";
import { command, serve } from "../support/index.ts";

const BATCH = "/api/v1/commands/batch";

async function executor(settings) {
  const api = await serve(settings, { services: ["executor"] });
  const send = (...commands) => api.post(BATCH, { commands: commands.map((each) => ({ command: each })) });
  const runs = async () => (await api.get("/api/v1/orchestrator/runs")).body.items;
  return { api, send, runs };
}

test("each command of a batch is stored once, and answered as it would be alone", async () => {
  const { api, send, runs } = await executor();
  const [echo, slow] = [command("core.echo", 1), command("core.sleep", { ms: 3_600_000 })];
  const { status, body } = await send(echo, command("no.such", 2), "nonsense", slow, echo);
  expect(status).toBe(200);
  expect(body.replies).toMatchObject([
    { status: 200, body: { status: "succeeded", result: 1 } },
    { status: 404, body: { code: "UNKNOWN_ACTION" } },
    { status: 422, body: { code: "INVALID_ENVELOPE" } },
    { status: 202, body: { status: "running" } },
    body.replies[0],
  ]);
  expect((await runs()).map(({ commandId }) => commandId).sort()).toEqual([echo.id, slow.id].sort());

  const alone = await api.execute(echo);
  expect(alone.body).toEqual(body.replies[0].body);
  expect(alone.headers["waybill-batches"]).toBe("true");
  await api.post(`/api/v1/orchestrator/runs/${body.replies[3].body.runId}/cancel`, {});
});

test("results that the reply has no room for are left out, and kept", async () => {
  const { api, send } = await executor();
  const [first, second] = [0, 1].map(() => command("core.echo", "x".repeat(200_000)));
  const { replies } = (await send(first, second)).body;
  expect(replies[0].body.result).toHaveLength(200_000);
  expect(replies[1]).toEqual({ status: 200 });
  expect((await api.execute(second)).body.result).toHaveLength(200_000);
});

test("a batch that is too long, or nests deeper than one command may, is refused whole", async () => {
  const { api, send, runs } = await executor({ maxDepth: 6 });
  const nested = (levels) => command("core.echo", JSON.parse("[".repeat(levels) + "]".repeat(levels)));
  expect((await send(...Array(101).fill(command("core.echo", 1)))).status).toBe(422);
  expect([(await api.execute(nested(5))).status, (await send(nested(5))).status]).toEqual([413, 413]);
  expect(await runs()).toEqual([]);
  expect((await send(nested(4))).body.replies).toMatchObject([{ status: 200 }]);
});
