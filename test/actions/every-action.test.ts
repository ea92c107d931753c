import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { pino } from "pino";
import { expect, test } from "vitest";
import { executor, PATIENT, stillClock } from "../executor/support.ts";
import { eventually, standIn } from "../support/index.ts";
import { httpReply, openAiStandIn } from "./llm/stand-ins.ts";
import { slackError, slackStandIn, smtpError, smtpServer } from "./messaging/stand-ins.ts";
import { folderOf } from "./processes/support.ts";
import { ENDINGS, idle } from "./stopping.ts";

const HOUR = 3_600_000;
/** Fits in a command, but not in a result. */
const LARGE = "x".repeat(5000);
const TASK = { id: "t1", executionId: "e1", workflow: "refund", title: "Refund?", options: ["yes"] };
const MAIL = { to: "ada@example.org", subject: "Hello", text: "Hello" };
const EFFECT = "effect";

const post = ({ name, web }) => ({ url: `${web}/${name}` });
const broken = ({ web }) => ({ url: `${web}/broken` });
const llm = (input, answer) => [
  { prompt: `Say ${JSON.stringify({ ...answer, confidence: 1 })}`, ...input },
  { prompt: "Break", ...input },
  "LLM_UNAVAILABLE",
  EFFECT,
];

/**
 * For each action: an input that works, one that fails, the failure's code, and whether working can be seen from
 * outside. An input may be a function of `{name, root, web}`, where each run has a name of its own.
 */
const ROWS = {
  "assert.contains": [{ haystack: "ab", needle: "a" }, { haystack: "ab", needle: "c" }, "ASSERTION_FAILED"],
  "assert.equals": [{ expected: 1, actual: 1 }, { expected: 1, actual: 2 }, "ASSERTION_FAILED"],
  "assert.matches": [{ value: "a", pattern: "a" }, { value: "a", pattern: "b" }, "ASSERTION_FAILED"],
  "assert.schema": [{ data: 1, schema: {} }, { data: 1, schema: { type: "string" } }, "ASSERTION_FAILED"],
  "assert.truthy": [{ value: 1 }, { value: 0 }, "ASSERTION_FAILED"],
  "core.echo": [1, LARGE, "RESULT_TOO_LARGE"],
  "core.external": [
    (run) => ({ start: post(run) }),
    (run) => ({ start: broken(run) }),
    "HTTP_STATUS",
    EFFECT,
  ],
  "core.fail": [{ message: "No" }, { message: "No", code: "NO_STOCK" }, "NO_STOCK"],
  "core.log": [{ message: "Noted" }, { message: "Noted", level: "loud" }, "INVALID_INPUT", EFFECT],
  "core.sleep": [{ ms: 0 }, { ms: -1 }, "INVALID_INPUT"],
  "crypto.decode": [{ data: "YQ==" }, { data: "?" }, "INVALID_INPUT"],
  "crypto.encode": [{ data: "a" }, { data: LARGE }, "RESULT_TOO_LARGE"],
  "crypto.hash": [{ data: "a" }, { data: "a", algorithm: "crc" }, "INVALID_INPUT"],
  "crypto.hmac": [{ data: "a", key: "k" }, { data: "a" }, "INVALID_INPUT"],
  "crypto.uuid": [null, { version: 7 }, "INVALID_INPUT"],
  "email.send": [MAIL, { ...MAIL, subject: "Break" }, "SMTP_REJECTED", EFFECT],
  "event.emit": [{ eventType: "order.shipped" }, { eventType: "waybill.own" }, "INVALID_INPUT", EFFECT],
  "fs.append": [
    { path: "first", content: "more" },
    { path: "no/file", content: "" },
    "FILE_NOT_FOUND",
    EFFECT,
  ],
  "fs.copy": [
    ({ name }) => ({ src: name, dst: `${name}.copy` }),
    { src: "no", dst: "a" },
    "FILE_NOT_FOUND",
    EFFECT,
  ],
  "fs.delete": [({ name }) => ({ path: name }), { path: "." }, "PATH_DENIED", EFFECT],
  "fs.list": [{ path: "." }, { path: "no" }, "FILE_NOT_FOUND"],
  "fs.move": [
    ({ name }) => ({ src: name, dst: `${name}.moved` }),
    { src: "no", dst: "a" },
    "FILE_NOT_FOUND",
    EFFECT,
  ],
  "fs.read": [{ path: "first" }, { path: "no" }, "FILE_NOT_FOUND"],
  "fs.stat": [{ path: "first" }, { path: "no" }, "FILE_NOT_FOUND"],
  "fs.write": [
    ({ name }) => ({ path: name, content: "new" }),
    { path: "no/file", content: "" },
    "FILE_NOT_FOUND",
    EFFECT,
  ],
  "http.get": [post, broken, "HTTP_STATUS", EFFECT],
  "http.post": [post, broken, "HTTP_STATUS", EFFECT],
  "http.request": [post, broken, "HTTP_STATUS", EFFECT],
  "json.jq": [{ filter: ".a", data: { a: 1 } }, { filter: ".a", data: 1 }, "JQ_FAILED"],
  "llm.analyze": llm({}, { analysis: "Fine" }),
  "llm.classify": llm({ categories: ["spam", "ham"] }, { category: "ham" }),
  "llm.decide": llm({ options: ["pay", "deny"] }, { decision: "pay", reasoning: "In time" }),
  "llm.draft": llm({}, { subject: "Hello", text: "Dear Ada" }),
  "llm.extract": llm({ schema: { type: "object", properties: { confidence: { type: "number" } } } }, {}),
  "script.run": [{ script: "mark.cjs" }, { script: "no.cjs" }, "SCRIPT_NOT_FOUND", EFFECT],
  "shell.exec": [
    ({ root }) => ({ command: process.execPath, args: [join(root, "mark.cjs")] }),
    { command: "false" },
    "COMMAND_FAILED",
    EFFECT,
  ],
  "slack.notify": [
    { channel: "#ops", text: "Hi" },
    { channel: "#gone", text: "Hi" },
    "SLACK_REJECTED",
    EFFECT,
  ],
  "sql.query": [
    { connection: "crm", query: "INSERT INTO visits VALUES (1)" },
    { connection: "crm", query: "SELECT * FROM nothing" },
    "SQL_FAILED",
    EFFECT,
  ],
  "task.notify": [{ to: "#ops", task: TASK }, { to: "#gone", task: TASK }, "SLACK_REJECTED", EFFECT],
};

/** An executor with every action on, each limited to one run an hour, and all that those actions can touch. */
async function surroundings() {
  const root = folderOf({
    first: "",
    held: "",
    "mark.cjs": `require("node:fs").appendFileSync(__dirname + "/marks", "x"); console.log("{}");`,
  });
  const path = join(folderOf(), "crm.db");
  new Sqlite(path).exec("CREATE TABLE visits (n)").close();
  const web = await standIn(({ url }) => ({ status: url === "/broken" ? 500 : 200 }));
  const slack = await slackStandIn(({ body }) =>
    body.channel === "#gone" ? slackError("is_archived") : null,
  );
  const smtp = await smtpServer({
    answer: ({ subject }) => subject === "Break" && Promise.reject(smtpError(550, "No")),
  });
  const model = await openAiStandIn(({ body }) => {
    const wanted = /Say (\{.*\})/.exec(body.messages.at(-1).content);
    return wanted ? JSON.parse(wanted[1]) : httpReply({ status: 503 });
  });
  const lines = [];
  const clock = stillClock();
  const api = await executor(
    {
      actionLimits: [{ actions: "*", rate: 1, per: "1h" }],
      maxResultBytes: 4000,
      fsRoots: [root],
      scripts: root,
      allowShell: true,
      sqlConnections: { crm: { path } },
      llmTiers: [{ name: "fast", provider: "openai", model: "small", url: model.url }],
      slackUrl: slack.url,
      slackToken: "xoxb-test",
      smtpUrl: smtp.url,
      mailFrom: "bot@example.org",
    },
    { platform: { clock, log: pino({}, { write: (line) => lines.push(JSON.parse(line)) }) } },
  );

  async function events() {
    await eventually(async () =>
      expect((await api.deliveries()).filter(({ status }) => status !== "delivered")).toEqual([]),
    );
    return api.receiver.requests.map(({ body }) => body);
  }
  async function effects() {
    const crm = new Sqlite(path, { readonly: true });
    const rows = crm.prepare("SELECT * FROM visits").all();
    crm.close();
    return {
      rows,
      files: readdirSync(root).map((name) => [name, statSync(join(root, name)).size]),
      sent: [web.requests, slack.requests, model.requests, smtp.messages].map(({ length }) => length),
      logged: lines.filter(({ msg }) => msg === "Noted").length,
      emitted: (await events()).filter(({ type }) => type === "order.shipped").length,
    };
  }
  const fill = (input, name) => (typeof input === "function" ? input({ name, root, web: web.url }) : input);
  return { api, clock, events, effects, fill };
}

test("every action has a row", async () => {
  const { api } = await surroundings();
  const { items, nextCursor } = (await api.get("/api/v1/actions")).body;
  expect([items.map(({ name }) => name).sort(), nextCursor]).toEqual([Object.keys(ROWS), null]);
});

test.each(Object.entries(ROWS))(
  "%s succeeds, fails, and has no effect if it is cancelled or times out while it waits",
  async (action, [working, failing, code, effect]) => {
    const { api, clock, events, effects, fill } = await surroundings();
    const typesOf = async (runId) =>
      (await events()).filter((event) => event.runId === runId).map(({ type }) => type);

    const untouched = await effects();
    const { body: first } = await api.perform(action, fill(working, "first"), {}, PATIENT);
    await idle(api);
    if (action === "core.external") await api.complete(first.runId, { status: "succeeded" });
    const { status, error } = await api.runEnded(first.runId);
    expect(status, error?.message).toBe(action === "core.fail" ? "FAILED" : "SUCCEEDED");
    const afterOne = await effects();
    (effect ? expect(afterOne).not : expect(afterOne)).toEqual(untouched);

    const stopped = [];
    for (const ending of ENDINGS) {
      const { runId } = await api.begin(action, fill(working, "held"), ending.overrides);
      await eventually(async () => expect((await api.run(runId)).phase).toBe("queued"));
      await ending.end(api, runId, clock);
      expect(await api.runEnded(runId)).toMatchObject({
        status: ending.status,
        error: { code: ending.code },
      });
      stopped.push([runId, `aionix.openact.action.${ending.status.toLowerCase()}`]);
    }
    // An event that is on its way when the hour passes would time out.
    await events();
    clock.advance(HOUR);
    await idle(api);
    for (const [runId, type] of stopped) expect(await typesOf(runId)).toEqual([type]);
    expect(await effects()).toEqual(afterOne);

    const { body } = await api.perform(action, fill(failing), {}, PATIENT);
    expect(body.runId ? (await api.runEnded(body.runId)).error : body).toMatchObject({ code });
  },
);
