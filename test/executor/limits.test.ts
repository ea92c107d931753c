import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { command } from "../support/index.ts";
import { executor, expectProblem, PATIENT } from "./support.ts";

const PATH = `/actions/${command("core.echo").target}/execute`;
const nested = (levels) => "[".repeat(levels) + "]".repeat(levels);

/** The reply to a request whose body never ends. */
async function unfinished(api, headers, chunk) {
  const outgoing = request(api.url + PATH, { method: "POST", headers, agent: false });
  outgoing.on("error", () => {});
  outgoing.write(chunk);
  const [response] = await once(outgoing, "response");
  return json(response).finally(() => outgoing.destroy());
}

test("a declared length over 4 MiB is refused before the body arrives", async () => {
  const reply = await unfinished(await executor(), { "content-length": 4 * 1024 * 1024 + 1 }, "{");
  expect(reply).toMatchObject({ status: 413, code: "TOO_LARGE", maxBytes: 4 * 1024 * 1024 });
});

test("a chunked body is refused as soon as it passes the limit", async () => {
  const api = await executor({ maxBodyBytes: 1000 });
  const reply = await unfinished(api, { "transfer-encoding": "chunked" }, " ".repeat(1001));
  expect(reply).toMatchObject({ status: 413, code: "TOO_LARGE", maxBytes: 1000 });
  expect((await api.post(PATH, JSON.stringify(command("core.echo", 1)).padEnd(1000), PATIENT)).status).toBe(
    200,
  );
});

test("a body may nest 64 levels, counting the envelope's two", async () => {
  const api = await executor();
  const send = (levels) =>
    api.post(PATH, JSON.stringify(command("core.echo", "INPUT")).replace('"INPUT"', nested(levels)), PATIENT);
  expect((await send(62)).body.status).toBe("succeeded");
  for (const levels of [63, 200_000]) expectProblem(await send(levels), 413, "TOO_LARGE");
});

test("a completion far over the limits is refused unread, and the run goes on", async () => {
  const api = await executor({ maxResultBytes: 1000 });
  const { runId } = await api.begin("core.external");
  const complete = (result) => api.complete(runId, `{"status":"succeeded","result":${result}}`);
  for (const result of [`"${"x".repeat(70_000)}"`, nested(100)])
    expectProblem(await complete(result), 413, "TOO_LARGE");
  expect((await complete(nested(64))).body.status).toBe("SUCCEEDED");
});

test("runs that wait for another system do not count towards maxInFlight", async () => {
  const api = await executor({ maxInFlight: 1 });
  for (const _ of [1, 2, 3]) await api.begin("core.external");
  expect((await api.outcome("core.echo", 1)).result).toBe(1);
});
