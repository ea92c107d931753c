import { systemClock } from "@waybill/runtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { smtpAt } from "../../../services/executor/actions/messaging/smtp.ts";
import { parseSmtpUrl } from "../../../services/executor/actions/messaging/smtp-url.ts";
import { executor, expectProblem, faultyPaths } from "../../executor/support.ts";
import { eventually, freePort, hang, serve } from "../../support/index.ts";
import { smtpError, smtpServer } from "./stand-ins.ts";

const MAIL = { to: "ada@example.com", subject: "Hello", text: "Hi" };
const PASSWORD = "marker/0f9e8d7c6b5a";

async function mailer(smtpUrl, settings = {}) {
  const api = await executor({ smtpUrl, mailFrom: "Waybill <bot@example.org>", ...settings });
  return { ...api, mail: (more, overrides) => api.outcome("email.send", { ...MAIL, ...more }, overrides) };
}

test("email.send is off without a server, and mailFrom is checked at the start", async () => {
  const reply = await (await executor()).perform("email.send", MAIL);
  expectProblem(reply, 403, "ACTION_DISABLED");
  expect(reply.body.detail).toContain("smtpUrl");
  await expect(executor({ mailFrom: "nobody" })).rejects.toThrow("mailFrom must be one mail address");
});

test("it delivers to every recipient and keeps bcc out of the headers", async () => {
  const smtp = await smtpServer();
  const api = await mailer(smtp.url);
  const { result } = await api.mail({
    to: ["Lovelace, Ada <ada@example.com>", "bob@example.com"],
    cc: "cy@example.com",
    bcc: "di@example.com",
    replyTo: "help@example.org",
    subject: "Grüße",
    text: "one\n.\ntwo",
    html: "<b>one</b>",
  });
  const everyone = ["ada", "bob", "cy", "di"].map((name) => `${name}@example.com`);
  expect(result).toEqual({
    messageId: expect.stringMatching(/^<\w{32}@example\.org>$/),
    accepted: everyone,
    rejected: [],
  });
  const [message] = smtp.messages;
  expect(message).toMatchObject({
    envelope: { from: "bot@example.org", to: everyone },
    messageId: result.messageId,
    subject: "Grüße",
    text: "one\n.\ntwo",
    html: "<b>one</b>",
    replyTo: { text: "help@example.org" },
  });
  expect(message.to.value[0]).toEqual({ name: "Lovelace, Ada", address: "ada@example.com" });
  expect(message.headers.has("bcc")).toBe(false);
  await eventually(() => expect(smtp.connections()).toBe(0));
});

test("a mail may have only a subject", async () => {
  const smtp = await smtpServer();
  const { status } = await (await mailer(smtp.url)).mail({ text: undefined });
  expect([status, smtp.messages]).toMatchObject(["succeeded", [{ subject: "Hello" }]]);
});

test("the attempts of a step share a Message-ID, and other steps do not", async () => {
  let attempts = 0;
  const smtp = await smtpServer({
    answer: () => ++attempts === 1 && Promise.reject(smtpError(451, "Try later")),
  });
  const api = await serve({ smtpUrl: smtp.url, mailFrom: "bot@example.org" });
  const step = (id) => ({ id, action: "email.send", with: MAIL, retry: { max: 1, delay: "1ms" } });
  await api.runToEnd({ name: "mails", version: "1", steps: [step("first"), step("second")] });
  const [deferred, repeated, other] = smtp.messages.map(({ messageId }) => messageId);
  expect(repeated).toBe(deferred);
  expect(other).toMatch(/^<.*>$/);
  expect(other).not.toBe(deferred);
});

test("no field can add a header or a recipient", async () => {
  const smtp = await smtpServer();
  const api = await mailer(smtp.url);
  for (const [name, value] of [
    ["subject", "Hi\r\nBcc: eve@example.com"],
    ["to", "ada@example.com\r\nBcc: eve@example.com"],
    ["to", "ada@example.com, eve@example.com"],
    ["cc", "Ada\nBcc: x <ada@example.com>"],
    ["from", "a@example.com> SIZE=1"],
    ["replyTo", "group: eve@example.com;"],
    ["to", []],
    ["html", { path: "page.html" }],
  ]) {
    expect(faultyPaths(await api.perform("email.send", { ...MAIL, [name]: value }))).toEqual([
      `/parameters/input/${name}`,
    ]);
  }
  expect(smtp.messages).toEqual([]);
});

test("4xx is retryable and 5xx final, unless another recipient got the mail", async () => {
  const refusals = { "full@example.com": 452, "gone@example.com": 550 };
  const smtp = await smtpServer({
    onRcptTo: ({ address }, _session, done) => done(refusals[address] && smtpError(refusals[address], "No")),
  });
  const api = await mailer(smtp.url);
  expect((await api.mail({ to: "full@example.com" })).error).toMatchObject({
    code: "SMTP_DEFERRED",
    retryable: true,
  });
  expect((await api.mail({ to: "gone@example.com" })).error).toMatchObject({
    code: "SMTP_REJECTED",
    retryable: false,
    details: { responseCode: 550 },
  });
  expect((await api.mail({ cc: "gone@example.com" })).result).toMatchObject({
    accepted: [MAIL.to],
    rejected: ["gone@example.com"],
  });
});

test("it logs in, and hides a password that the server echoes", async () => {
  let isWelcome = true;
  const smtp = await smtpServer({
    authOptional: false,
    onAuth: ({ username, password }, _session, done) =>
      isWelcome && password === PASSWORD
        ? done(null, { user: username })
        : done(smtpError(535, `Not ${password}`)),
  });
  const api = await mailer(`smtp://me%40example.org:${encodeURIComponent(PASSWORD)}@127.0.0.1:${smtp.port}`);
  await api.mail();
  expect(smtp.messages[0].user).toBe("me@example.org");
  isWelcome = false;
  const { error } = await api.mail();
  expect(error).toMatchObject({ code: "SMTP_REJECTED", message: expect.stringContaining("Not [redacted]") });
});

test.each(["smtps", "smtp"])(
  "over %s it asks for the host's certificate and refuses an untrusted one",
  async (scheme) => {
    const names = [];
    const smtp = await smtpServer({
      secure: scheme === "smtps",
      disabledCommands: [],
      SNICallback(name, done) {
        names.push(name);
        done();
      },
    });
    const api = await mailer(`${scheme}://localhost:${smtp.port}`, { egressDeny: ["::1"] });
    expect((await api.mail()).error.message).toContain("certificate");
    expect([names, smtp.messages]).toEqual([["localhost"], []]);
  },
);

test("requireTLS sends nothing to a server without STARTTLS", async () => {
  const smtp = await smtpServer();
  expect((await (await mailer(`${smtp.url}?requireTLS=true`)).mail()).error.message).toContain("STARTTLS");
  expect(smtp.messages).toEqual([]);
});

test("a password needs TLS beyond loopback, and a URL with a stray part is refused unquoted", () => {
  expect(parseSmtpUrl("smtp://u:p@mail.example.com")).toMatchObject({ port: 587, requireTLS: true });
  expect(parseSmtpUrl("smtp://u:p@mail.example.com?requireTLS=false").requireTLS).toBe(false);
  expect(parseSmtpUrl("smtps://[::1]")).toEqual({ host: "::1", port: 465, secure: true, requireTLS: false });
  for (const url of ["smtp://u:12/marker@h", "smtp://h?proxy=marker", "http://marker", "marker"])
    expect(() => parseSmtpUrl(url)).toThrow(/^The smtpUrl setting(?!.*marker)/);
});

test("a closed port is retryable, and the egress policy is final", async () => {
  const closed = await mailer(`smtp://127.0.0.1:${await freePort()}`);
  expect((await closed.mail()).error).toMatchObject({ code: "NETWORK_ERROR", retryable: true });
  const denied = await mailer((await smtpServer()).url, { egressDeny: ["loopback"] });
  expect((await denied.mail()).error).toMatchObject({ code: "EGRESS_DENIED", retryable: false });
});

test("a cancel or a timeout closes the connection", async () => {
  const smtp = await smtpServer({ answer: hang });
  const api = await mailer(smtp.url);
  const { runId } = await api.begin("email.send", MAIL);
  await eventually(() => expect(smtp.messages).toHaveLength(1));
  expect(smtp.connections()).toBe(1);
  await api.cancel(runId);
  expect((await api.runEnded(runId)).status).toBe("CANCELLED");
  await eventually(() => expect(smtp.connections()).toBe(0));

  expect((await api.mail({ timeout: "200ms" })).error).toMatchObject({ code: "TIMEOUT", retryable: true });
  await eventually(() => expect(smtp.connections()).toBe(0));
});

test("a server that takes a minute to greet is waited for, as the mail's timeout is longer", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const smtp = await smtpServer({
    onConnect(_session, greet) {
      vi.advanceTimersByTime(60_000);
      greet();
    },
  });
  const context = {
    clock: systemClock,
    signal: new AbortController().signal,
    secrets: { credential: async (written) => written },
    egress: { resolve: async (address) => [{ address, family: 4 }] },
  };
  const mail = { ...MAIL, from: { address: "bot@example.org" }, to: [{ address: MAIL.to }] };
  expect(await smtpAt(smtp.url).send(mail, context)).toMatchObject({ accepted: [MAIL.to] });
});
