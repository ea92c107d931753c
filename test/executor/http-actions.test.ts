import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { hang, serve, standIn } from "../support/index.ts";
import { executor, expectProblem, faultyPaths } from "./support.ts";

/** `send` performs http.request against a stand-in, and gives the outcome with what the stand-in last saw. */
async function setUp(answer, settings) {
  const [api, server] = [await executor(settings), await standIn(answer)];
  const send = async ({ path = "", ...input } = {}, overrides = {}) => ({
    ...(await api.outcome("http.request", { url: server.url + path, ...input }, overrides)),
    seen: server.requests.at(-1),
  });
  return { api, server, send };
}

const statusInPath = ({ url }) => ({ status: Number(url.slice(1, 4)), body: { why: "because" } });
const basic = (text) => `Basic ${Buffer.from(text).toString("base64")}`;

test("http.get, http.post and http.request give status, headers and body", async () => {
  const { api, server } = await setUp(() => ({ status: 201, headers: { "X-Id": "7" }, body: { ok: true } }));
  for (const [name, method] of [["http.get"], ["http.post"], ["http.request"], ["http.request", "patch"]]) {
    const { result } = await api.outcome(name, { url: server.url, method });
    expect(result).toEqual({
      status: 201,
      headers: expect.objectContaining({ "x-id": "7" }),
      body: { ok: true },
    });
  }
  expect(server.requests.map(({ method }) => method)).toEqual(["GET", "POST", "GET", "PATCH"]);
});

test("query is added to the URL's own", async () => {
  const { send } = await setUp();
  const { seen } = await send({ path: "/a?x=1#top", query: { q: "a&b é", n: [1, 2], no: null, t: true } });
  expect(seen.url).toBe("/a?x=1&q=a%26b+%C3%A9&n=1&n=2&t=true");
});

test("a body is sent as JSON, text, a form or bytes", async () => {
  const { send } = await setUp();
  for (const [input, type, bytes] of [
    [{ body: { a: "é" } }, "application/json", '{"a":"é"}'],
    [{ body: "é" }, "text/plain; charset=utf-8", "é"],
    [{ body: "é", bodyEncoding: "json" }, "application/json", '"é"'],
    [
      { body: { a: "b c", n: [1, 2] }, bodyEncoding: "form" },
      "application/x-www-form-urlencoded",
      "a=b+c&n=1&n=2",
    ],
    [{ body: "AP8=", bodyEncoding: "base64" }, "application/octet-stream", [0, 255]],
    [{ body: "<a/>", headers: { "Content-Type": "text/xml" } }, "text/xml", "<a/>"],
    [{ body: null }, undefined, ""],
  ]) {
    const { seen } = await send({ method: "POST", ...input });
    expect([seen.headers["content-type"], seen.bytes]).toEqual([type, Buffer.from(bytes)]);
  }
});

test("a response is read as JSON, text, base64 or null", async () => {
  const cases = [
    ["application/problem+json", '\ufeff{"a":1}', { body: { a: 1 } }],
    ["application/json", Buffer.from('\ufeff{"a":1}', "utf16le"), { body: { a: 1 } }],
    ["application/json", "{broken", { body: "{broken" }],
    ["text/plain", '{"a":1}', { body: '{"a":1}' }],
    ["text/plain; charset=ISO-8859-1", Buffer.from([0xe9]), { body: "é" }],
    ["image/png", Buffer.from([0x89, 0xff]), { body: "if8=", bodyEncoding: "base64" }],
    ["application/json", "", { body: null }],
  ];
  const { send } = await setUp(({ url }) => {
    const [type, body] = cases[url.slice(1)];
    return { headers: { "content-type": type }, body };
  });
  for (const [index, [, , expected]] of cases.entries())
    expect((await send({ path: `/${index}` })).result).toEqual({
      status: 200,
      headers: expect.any(Object),
      ...expected,
    });
});

test("auth is bearer, basic, an API key, or the URL's user", async () => {
  const { send, server } = await setUp();
  for (const [input, headers] of [
    [{ auth: { type: "bearer", token: "t" } }, { authorization: "Bearer t" }],
    [{ auth: { type: "basic", username: "ann", password: "é" } }, { authorization: basic("ann:é") }],
    [{ auth: { type: "apiKey", headerName: "X-Key", headerValue: "k" } }, { "x-key": "k" }],
    [{ url: server.url.replace("//", "//ann:p%40ss@") }, { authorization: basic("ann:p@ss") }],
    [{ url: server.url.replace("//", "//:key@") }, { authorization: basic(":key") }],
  ])
    expect((await send(input)).seen.headers).toMatchObject(headers);
});

test("a status of 400 or more fails, and 408, 429 and 5xx are retryable", async () => {
  const { send } = await setUp(statusInPath);
  const retryableByStatus = { 400: false, 404: false, 408: true, 429: true, 500: true, 503: true };
  for (const [status, retryable] of Object.entries(retryableByStatus)) {
    const details = { status: Number(status), body: { why: "because" } };
    expect((await send({ path: `/${status}` })).error).toMatchObject({
      code: "HTTP_STATUS",
      retryable,
      details,
    });
  }
});

test("an error page that nests 20,000 deep is still judged by its status", async () => {
  const body = "[".repeat(20_000) + "]".repeat(20_000);
  const { send } = await setUp(() => ({
    status: 400,
    headers: { "content-type": "application/json" },
    body,
  }));
  expect((await send()).error).toMatchObject({ code: "HTTP_STATUS", retryable: false });
});

test("expect allows statuses and classes", async () => {
  const { send } = await setUp(statusInPath);
  for (const allowed of [404, "404", "4xx", [409, 404]])
    expect((await send({ path: "/404", expect: allowed })).result.status).toBe(404);
  expect((await send({ path: "/200", expect: 404 })).status).toBe("succeeded");
  expect((await send({ path: "/500", expect: "4xx" })).status).toBe("failed");
});

test("Idempotency-Key is the effectKey, else the idempotencyKey, else the id", async () => {
  const { send } = await setUp();
  const key = async (overrides, input) => (await send(input, overrides)).seen.headers["idempotency-key"];
  expect(await key({ id: "a", idempotencyKey: "k1", extensions: { effectKey: "e" } })).toBe("e");
  expect(await key({ id: "b", idempotencyKey: "k2" })).toBe("k2");
  expect(await key({ id: "c" })).toBe("c");
  expect(await key({ id: "d\n€" })).toBe("d%000a%20ac");
  expect(await key({}, { headers: { "IDEMPOTENCY-KEY": "mine" } })).toBe("mine");
  expect(await key({}, { headers: { "Idempotency-Key": null } })).toBeUndefined();
});

test("the request continues the command's trace", async () => {
  const { send } = await setUp();
  const traceId = "ab".repeat(16);
  expect((await send({}, { traceId })).seen.headers.traceparent).toMatch(`00-${traceId}-`);
});

test("a redirected POST becomes a GET, except on 307 and 308", async () => {
  const { send } = await setUp((r) =>
    r.url !== "/end" ? { ...statusInPath(r), headers: { location: "end" } } : {},
  );
  for (const status of [301, 302, 303, 307, 308]) {
    const { seen } = await send({
      path: `/${status}`,
      method: "POST",
      body: "x",
      auth: { type: "bearer", token: "t" },
    });
    const kept = status >= 307 ? { method: "POST", text: "x" } : { method: "GET", text: "" };
    expect(seen).toMatchObject({ url: "/end", headers: { authorization: "Bearer t" }, ...kept });
  }
});

test("credentials do not follow a redirect to another origin", async () => {
  const other = await standIn();
  const { send } = await setUp(() => ({ status: 302, headers: { location: other.url } }));
  await send({
    auth: { type: "bearer", token: "s3cret" },
    headers: { "X-Key": "s3cret", accept: "text/csv" },
  });
  expect(other.requests[0].headers.accept).toBe("text/csv");
  expect(JSON.stringify(other.requests[0].headers)).not.toContain("s3cret");
});

test("maxRedirects ends a loop, and 0 returns the redirect itself", async () => {
  const { send, server } = await setUp(() => ({ status: 302, headers: { location: "/" } }));
  expect((await send({ maxRedirects: 2 })).error).toMatchObject({ code: "HTTP_STATUS", retryable: false });
  expect(server.requests).toHaveLength(3);
  expect((await send({ maxRedirects: 0 })).result.status).toBe(302);
});

test("a timeout or a dropped connection is retryable, and names no credential", async () => {
  const { send } = await setUp(hang);
  for (const timeout of ["30ms", 30])
    expect((await send({ timeout })).error).toMatchObject({ code: "TIMEOUT", retryable: true });
  const rude = createServer((socket) => socket.once("data", () => socket.destroy()));
  await once(rude.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void rude.close());
  const { error } = await send({ url: `http://ann:s3cret@127.0.0.1:${rude.address().port}/a?key=s3cret` });
  expect(error).toMatchObject({ code: "NETWORK_ERROR", retryable: true });
  expect(error.message).not.toContain("s3cret");
});

test("a response over the limit is a final failure that names it", async () => {
  const { send } = await setUp(() => ({ body: "x".repeat(1001) }), { maxResultBytes: 1000 });
  const message = expect.stringContaining("1000 bytes");
  expect((await send()).error).toEqual({ code: "RESULT_TOO_LARGE", message, retryable: false });
});

test("a request that cannot be sent is refused before it is stored", async () => {
  const { api, server } = await setUp();
  for (const [input, path] of [
    [{ url: "not a url" }, "url"],
    [{ url: server.url.replace("http", "ftp") }, "url"],
    [{ method: "GET" }, "method"],
    [{ headers: { a: "b\r\nc: d" } }, "headers/a"],
    [{ headers: { "Content-Length": 1 } }, "headers/Content-Length"],
    [{ auth: { type: "bearer" } }, "auth/token"],
    [{ body: "a", bodyEncoding: "form" }, "body"],
    [{ body: "!", bodyEncoding: "base64" }, "body"],
    [{ expect: "bad" }, "expect"],
    [{ timeout: "soon" }, "timeout"],
    [{ timeout: "0s" }, "timeout"],
  ]) {
    const reply = await api.perform("http.post", { url: server.url, ...input });
    expectProblem(reply, 422, "INVALID_INPUT");
    expect(faultyPaths(reply)).toEqual([`/parameters/input/${path}`]);
  }
  expect([await api.runs(), server.requests]).toEqual([[], []]);
});

test("followRedirects, failOnErrorStatus and a raw body", async () => {
  const api = await serve();
  const target = await standIn(({ url }) =>
    url === "/" ? { status: 302, headers: { location: "/next" } } : { status: 500 },
  );
  const statusOf = async (more) =>
    (await api.perform("http.post", { url: target.url, ...more })).body.result.status;
  expect(await statusOf({ followRedirects: false, body: "a=1", bodyEncoding: "raw" })).toBe(302);
  expect([target.requests[0].text, target.requests[0].headers["content-type"]]).toEqual(["a=1", undefined]);
  expect(await statusOf({ failOnErrorStatus: false })).toBe(500);
});
