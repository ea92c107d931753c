import { expect, test } from "vitest";
import { freePort, serve, standIn, waybill } from "../support/index.ts";
import { folderWith } from "./support.ts";

const REVIEW = `name: review
steps:
  - { id: ask, task: { title: Ship?, options: [approve, reject] } }
  - { id: hear, signal: go }
  - { id: bad, action: core.fail, with: { message: broken } }
`;

/** `text` and `json` run a command that must succeed. */
async function remote() {
  const api = await serve();
  const cwd = folderWith({
    "review.yaml": REVIEW,
    "more.yaml": "- { id: more, set: '${{ context.n + steps.hear.output }}' }",
    "bad.yaml": "name: bad\nsteps:\n  - { id: a, action: core.ecko }",
  });
  const cli = (...args) => waybill([...args, "--url", api.url], { cwd });
  const text = async (...args) => {
    const { code, stdout, stderr } = await cli(...args);
    expect(code, stderr).toBe(0);
    return stdout;
  };
  return { api, cli, text, json: async (...args) => JSON.parse(await text(...args, "--json")) };
}

test("an execution is started, answered and repaired from the command line", async () => {
  const { cli, text, json } = await remote();
  expect(await text("workflows", "register", "review.yaml")).toBe("review is at version 1.\n");
  const { id } = await json("executions", "start", "review", "--deadline", "1h");
  expect(await text("executions", "pause", id)).toMatch(/status +paused/);
  const [task] = (await json("tasks", "list")).items;
  expect(await text("tasks", "resolve", task.id, "approve", "--reason", "fine")).toMatch(/status +resolved/);
  await Promise.all([
    text("executions", "add-steps", id, "more.yaml"),
    text("executions", "set", id, '{"n": 40}'),
    text("executions", "signal", id, "go", "2"),
  ]);
  await text("executions", "resume", id);
  expect(await cli("executions", "get", id, "--wait")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/bad +core.fail +failed +1 +broken/),
  });
  expect((await json("executions", "skip", id, "bad")).output).toBe(42);

  const [history, list, tasks, source, retry] = await Promise.all([
    text("executions", "history", id),
    text("executions", "list", "--status", "completed"),
    text("tasks", "list", "--status", "all"),
    text("workflows", "get", "review"),
    cli("executions", "retry", id, "--json"),
  ]);
  expect(history).toMatch(/ask +task resolved +approve by \w+, fine/);
  expect(list).toMatch(new RegExp(`${id} +review@1 +completed`));
  expect(tasks).toMatch(/resolved +Ship\? +approve, reject/);
  expect(source).toBe(REVIEW);
  expect([retry.code, JSON.parse(retry.stdout).error.code]).toEqual([1, "WRONG_STATE"]);
});

test("schedules are managed from the command line", async () => {
  const { api, text, json } = await remote();
  await api.register(REVIEW);
  expect(await text("schedules", "create", "review", "--id", "one", "--cron", "@yearly")).toMatch(
    /next +\d{4}-01-01T00/,
  );
  expect((await json("schedules", "update", "one", "--timezone", "Asia/Tokyo")).nextFireTimes[0]).toMatch(
    "-12-31T15",
  );
  await text("schedules", "pause", "one");
  expect(await text("schedules", "list")).toMatch(/one +review +@yearly +Asia\/Tokyo +paused/);
  expect(await text("schedules", "delete", "one")).toBe("Deleted one.\n");
});

test("runs and deliveries are read and acted on from the command line", async () => {
  const { api, text, json } = await remote();
  const { runId } = (await api.perform("core.external", { heartbeatTimeout: 0 })).body;
  expect(await text("runs", "cancel", runId, "--reason", "enough")).toMatch(/status +CANCELLED/);
  const [runs, deliveries, dead, redriven] = await Promise.all([
    text("runs", "list"),
    json("outbox", "list", "--run-id", runId),
    text("outbox", "list", "--status", "dead"),
    text("outbox", "redrive"),
  ]);
  expect(runs).toMatch(new RegExp(`${runId} +CANCELLED`));
  expect(deliveries.items).toMatchObject([{ kind: "event", runId }]);
  expect(dead).toBe("There are no such deliveries.\n");
  expect(redriven).toMatch(/ 0\n/);
});

test("a bad file and a server that is down are reported plainly", async () => {
  const { cli } = await remote();
  const url = `http://127.0.0.1:${await freePort()}`;
  expect(
    await Promise.all([cli("workflows", "register", "bad.yaml"), waybill(["tasks", "list", "--url", url])]),
  ).toMatchObject([
    { code: 1, stderr: expect.stringMatching(/bad.yaml:3:\d+[\s\S]*core.echo/) },
    { code: 1, stderr: expect.stringContaining(`Cannot reach Waybill at ${url}`) },
  ]);
});

test("a failed step's output is supplied from the command line", async () => {
  const { api, json } = await remote();
  const steps = [{ id: "bad", action: "core.fail", with: { message: "broken" } }];
  const { id } = await api.runToEnd({ name: "mended", steps });
  expect(await json("executions", "supply", id, "bad", '{"n": 1}')).toMatchObject({ output: { n: 1 } });
});

test("a proxy's reply that claims to be JSON and is not is reported plainly", async () => {
  const headers = { "content-type": "application/json" };
  const { url } = await standIn(() => ({ status: 502, headers, body: "Bad gateway" }));
  expect(await waybill(["tasks", "list", "--url", url])).toMatchObject({
    code: 1,
    stderr: `${url} answered 502, but not as Waybill does: Bad gateway\n`,
  });
});

test("an id that is empty or only dots does not redrive everything", async () => {
  const { url, requests } = await standIn(() => ({ body: { redriven: 9 } }));
  const redrive = (group, id) => waybill([group, "redrive", id, "--url", url]);
  expect(
    await Promise.all([redrive("deliveries", ""), redrive("outbox", ""), redrive("outbox", ".")]),
  ).toMatchObject([
    { code: 1, stderr: "An id or a name cannot be empty.\n" },
    { code: 1, stderr: "An id or a name cannot be empty.\n" },
    { code: 1, stderr: 'An id or a name cannot be ".".\n' },
  ]);
  expect(requests).toEqual([]);
});
