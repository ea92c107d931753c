import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { executor } from "../executor/support.ts";
import { scratchFolder } from "../support/index.ts";

const UNTRUSTED = { code: "NETWORK_ERROR", message: expect.stringContaining("certificate") };

/** An HTTPS server with a self-signed certificate. It redirects to the query's `to`, if there is one. */
async function selfSigned() {
  const cwd = scratchFolder();
  const args = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -keyout key -out cert";
  execFileSync("openssl", args.split(" "), { cwd, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
  const server = createServer({ key, cert }, (request, response) => {
    const location = new URL(request.url, "https://localhost").searchParams.get("to");
    (location ? response.writeHead(302, { location }) : response).end("hello");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `https://127.0.0.1:${server.address().port}`;
}

test("a self-signed certificate is accepted only by a request with tlsSkipVerify", async () => {
  const [api, url] = [await executor({ breakerThreshold: 0 }), await selfSigned()];
  for (const action of ["http.get", "http.post", "http.request"]) {
    expect((await api.outcome(action, { url, tlsSkipVerify: true })).result.body).toBe("hello");
    // The connection of the request before is still open.
    expect((await api.outcome(action, { url })).error).toMatchObject(UNTRUSTED);
  }
});

test("tlsSkipVerify follows a redirect only on the same host, and lifts no egress rule", async () => {
  const url = await selfSigned();
  const get = (api, to = "") => api.outcome("http.get", { url, query: { to }, tlsSkipVerify: true });
  const api = await executor({ egressDeny: ["::1"] });
  expect((await get(api, "/next")).result.status).toBe(200);
  expect((await get(api, url.replace("127.0.0.1", "localhost"))).error).toMatchObject(UNTRUSTED);

  const closed = await executor({ egressDeny: ["loopback"] });
  const byName = { url: url.replace("127.0.0.1", "localhost"), tlsSkipVerify: true };
  expect((await closed.outcome("http.get", byName)).error.code).toBe("EGRESS_DENIED");
});
