import { expect, test } from "vitest";
import { serve, standIn } from "../support/index.ts";
import { flow, succeeded } from "./support.ts";

const OFFER = { "Waybill-Batches": "true" };
const echo = (id) => ({ id, action: "core.echo", with: { id } });

/** One step, by which the orchestrator learns what the executor offers, and then two in one commit. */
const STEPS = flow(echo("first"), { id: "both", parallel: { left: [echo("a")], right: [echo("b")] } });

/** How the execution ended, and the inputs that went in each request. */
async function run(headers, answerBatch, settings, workflow = STEPS) {
  const executor = await standIn(({ body }) =>
    body.commands
      ? answerBatch(body.commands.map(({ command }) => succeeded(command.parameters.input).body))
      : { ...succeeded(body.parameters.input), headers },
  );
  const api = await serve({ executorUrl: executor.url, ...settings }, { services: ["orchestrator"] });
  await api.post("/api/v1/workflows", workflow);
  const { body } = await api.post("/api/v1/workflows/flow/executions", {}, { prefer: "wait=30" });
  const inputOf = (command) => command.parameters.input.id;
  const sent = executor.requests.map(
    ({ body }) => body.commands?.map(({ command }) => inputOf(command)).join("+") ?? inputOf(body),
  );
  return { status: body.status, error: body.error?.code, sent: sent.sort() };
}

const replying = (...replies) => ({ body: { replies } });

test("an executor that has not offered batches gets each command alone", async () => {
  expect(await run({})).toEqual({ status: "completed", sent: ["a", "b", "first"] });
});

test("one that has gets the commands of a commit together", async () => {
  const answer = (bodies) => replying(...bodies.map((body) => ({ status: 200, body })));
  expect(await run(OFFER, answer)).toEqual({ status: "completed", sent: ["a+b", "first"] });
});

test("a refusal in a batch fails its own step", async () => {
  const answer = ([a]) =>
    replying({ status: 200, body: a }, { status: 404, body: { code: "UNKNOWN_ACTION" } });
  expect(await run(OFFER, answer)).toEqual({
    status: "failed",
    error: "UNKNOWN_ACTION",
    sent: ["a+b", "first"],
  });
});

test.each([
  ["is still running", { status: 202, body: { status: "running", runId: "r" } }],
  ["had no room for its result", { status: 200 }],
  ["has nonsense for a reply", null],
])("a command that %s is sent again alone", async (_case, reply) => {
  const answer = ([a]) => replying({ status: 200, body: a }, reply);
  expect(await run(OFFER, answer)).toEqual({ status: "completed", sent: ["a+b", "b", "first"] });
});

test.each([
  ["is refused", { status: 404, body: "no such route" }],
  ["has a reply past the limit", { body: "x".repeat(3_000_000) }],
])("the commands of a batch that %s all go alone", async (_case, response) => {
  const ended = await run(OFFER, () => response, { maxResultBytes: 1000 });
  expect(ended).toEqual({ status: "completed", sent: ["a", "a+b", "b", "first"] });
});

test("an action that has outlasted a batch joins no more of them", async () => {
  const again = flow(...STEPS.steps, { id: "more", parallel: { left: [echo("c")], right: [echo("d")] } });
  const answer = ([a]) => replying({ status: 200, body: a }, { status: 202, body: { status: "running" } });
  expect(await run(OFFER, answer, {}, again)).toEqual({
    status: "completed",
    sent: ["a+b", "b", "c", "d", "first"],
  });
});
