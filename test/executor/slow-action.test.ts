import { Agent, request } from "undici";
import timers from "undici/lib/util/timers.js";
import { expect, onTestFinished, test } from "vitest";
import { latch, standIn } from "../support/index.ts";
import { executor, received } from "./support.ts";

// In a file of its own, because it moves the clock of every undici client in the process.
test("an action that outlasts the HTTP client's 300 s default runs once", async () => {
  const gate = latch();
  const server = await standIn(() => gate.opened.then(() => ({ body: "at last" })));
  const api = await executor();
  const { runId } = await api.begin("http.post", { url: `${server.url}/action` });
  const dispatcher = new Agent();
  onTestFinished(() => dispatcher.destroy());
  const control = request(`${server.url}/control`, { dispatcher }).catch((error) => error.code);
  await received(server, 2);

  // The first tick starts the timers that are waiting to start.
  timers.tick(0);
  timers.tick(400_000);
  expect(await control).toBe("UND_ERR_HEADERS_TIMEOUT");

  gate.open();
  expect(await api.runEnded(runId)).toMatchObject({ status: "SUCCEEDED", result: { body: "at last" } });
  expect(server.requests.filter(({ url }) => url === "/action")).toHaveLength(1);
});
