import { expect, test } from "vitest";
import { movableClock } from "../orchestrator/support.ts";
import { scratchFolder, serve, serveProcess } from "../support/index.ts";
import { ADMIN, V1 } from "./tenant.ts";

const HTML = { accept: "text/html,*/*;q=0.8" };

test("the built server gives browsers the console, and everybody else what they had", async () => {
  const api = await serveProcess(["serve", "--data", scratchFolder()]);
  await expect.poll(() => api.output.stderr).toContain(`Open the console:\n  ${api.url}/`);
  expect((await api.get("/")).body).toMatchObject({ name: "waybill" });
  for (const [path, headers] of [["/executions"], [`${V1}/nothing`, HTML], ["/nothing", HTML]])
    expect(await api.get(path, headers)).toMatchObject({ status: 404, body: { code: "NOT_FOUND" } });
  expect((await api.post("/executions", {}, HTML)).status).toBe(404);
  expect((await api.get("/", { ...HTML, origin: "http://127.0.0.1:1" })).status).toBe(403);

  for (const path of ["/", "/executions/some-id?step=a"]) {
    const { headers, text } = await api.get(path, HTML);
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'.*frame-ancestors 'none'/);
    expect(headers["content-security-policy"]).not.toMatch(/unsafe|\*|data:/);
    const [base, ...files] = [...text.matchAll(/(?:href|src)="(.*?)"/g)].map(([, address]) => address);
    expect(files).toHaveLength(3);
    for (const file of files) {
      const { href } = new URL(file, new URL(base, api.url + path));
      const reply = await api.get(href);
      expect(reply.status, href).toBe(200);
      expect((await api.get(href, { "if-none-match": reply.headers.etag })).status).toBe(304);
    }
  }
});

test("a session needs both its halves, works on any replica, and ends after twelve hours", async () => {
  const clock = movableClock();
  const [api, replica] = [
    await serve({ token: ADMIN }),
    await serve({ token: ADMIN }, { platform: { clock } }),
  ];
  const { body, headers } = await api.post("/console/session", undefined, {
    origin: "https://waybill.example",
  });
  expect(headers["set-cookie"]).toMatch(/HttpOnly; Secure; SameSite=Strict/);
  const session = {
    cookie: `other=1; ${headers["set-cookie"].split(";")[0]}`,
    "x-waybill-session": body.key,
  };
  const statusWith = async (given) => (await replica.anonymous.get(`${V1}/executions`, given)).status;

  expect(await statusWith(session)).toBe(200);
  for (const broken of [
    { cookie: session.cookie },
    { "x-waybill-session": body.key },
    { ...session, "x-waybill-session": "short" },
    { ...session, cookie: session.cookie.slice(0, -4) },
  ])
    expect(await statusWith(broken)).toBe(401);
  expect((await replica.anonymous.post("/console/session", undefined, session)).status).toBe(401);
  clock.ahead = 12 * 3_600_000;
  expect(await statusWith(session)).toBe(401);
});
