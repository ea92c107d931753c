import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { SECTIONS } from "../../packages/console/contract.ts";
import { freePort, latch, serve, standIn } from "../support/index.ts";
import { confirm, open, press, shareBrowser, shows, signIn, status, textAt, visit } from "./browser.ts";
import { skipsBrowser } from "./chromium.js";
import { ADMIN, NEVER, newHolder, populate, strictServer, succeed, V1 } from "./tenant.ts";

const MARKUP = `<img src=x onerror="document.title='run'"><script>document.title='run'</script>`;
const LONG = "9007199254740993123";

const refund = (url) => ({
  name: "refund",
  description: MARKUP,
  inputs: {
    type: "object",
    required: ["note"],
    properties: {
      note: { type: "string" },
      ledger: { type: "integer" },
      rush: { type: "boolean", default: true },
    },
  },
  steps: [
    { id: "load", action: "core.echo", with: "${{ inputs }}" },
    {
      id: "review",
      task: {
        title: "Refund ${{ inputs.note }}?",
        options: ["approve", "reject"],
        form: {
          type: "object",
          required: ["amount"],
          properties: { amount: { type: "number", maximum: 100 } },
        },
      },
    },
    { id: "pay", action: "http.post", with: { url: `${url}/pay` } },
  ],
  outputs: { answer: "${{ steps.review.output }}" },
});

describe.skipIf(skipsBrowser)("in Chromium", () => {
  shareBrowser();

  test("start a workflow, answer its form, watch it complete, trace it, and redrive its dead letter", async () => {
    const payment = latch();
    let partnerStatus = 503;
    const third = await standIn(({ url }) =>
      url === "/pay" ? payment.opened : { status: partnerStatus, body: MARKUP },
    );
    const api = await serve({ outboxRetryMaxAttempts: 1 });
    await api.register(refund(third.url));
    const page = await visit(api.url, { refusals: ["422"] });
    const main = page.getByRole("main");

    await open(page, "Subscriptions");
    await press(page, "New subscription");
    await page.getByLabel("URL").fill(`${third.url}/events`);
    await page.getByLabel("Types").fill("waybill.execution.completed");
    await press(page, "Create it");
    const secret = await page.getByRole("dialog", { name: "The signing secret" }).locator("code").innerText();
    await press(page, "I have copied it");

    await open(page, "Workflows");
    await open(main, "refund");
    await press(page, "Start");
    await shows(page.locator(".field", { has: page.locator("[aria-invalid=true]") }), "Is required");
    await page.getByLabel("note").fill(MARKUP);
    await page.getByLabel("ledger").fill(LONG);
    await press(page, "Edit as JSON");
    expect(await page.getByLabel("Input (JSON)").inputValue()).toContain(`"ledger": ${LONG}`);
    await press(page, "Edit as a form");
    await page.getByLabel("Correlation id").fill("order/7 #1");
    await press(page, "Start");

    await status(page, "waiting");
    const id = new URL(page.url()).pathname.split("/").at(-1);
    expect((await api.get(`${V1}/executions/${id}`)).text).toContain(`"ledger":${LONG},"rush":true`);
    await page.locator('.status-completed[data-step="load"]').click();
    await shows(page.getByRole("region", { name: "Step load" }), `"ledger": ${LONG}`);
    await shows(main, `Refund ${MARKUP}?`);
    await shows(main, JSON.stringify(MARKUP));

    const inbox = await page.context().newPage();
    await inbox.goto(`${api.url}/tasks`);
    await open(inbox, "Refund <img");
    await inbox.getByLabel("approve").check();
    await inbox.getByLabel("amount").fill("250");
    await press(inbox, "Send the answer");
    await shows(inbox.locator(".field .wrong"), "100");
    await inbox.getByLabel("amount").fill("75.5");
    await press(inbox, "Send the answer");
    await status(inbox, "resolved");
    await inbox.close();

    // Nothing is done in this tab, so only the stream can move it on.
    await page.locator('.status-running[data-step="pay"]').waitFor();
    payment.open();
    await status(page, "completed");
    await shows(page.getByRole("region", { name: "Data" }), '"amount": 75.5');

    await page.keyboard.press("/");
    await page.keyboard.type("order/7 #1");
    await page.keyboard.press("Enter");
    const timeline = page.getByRole("list", { name: "Timeline" });
    for (const row of ["execution refund", "run http.post", "completion", "event aionix", "attempt HTTP 503"])
      await shows(timeline, row);
    await timeline.getByRole("button", { name: "command core.echo" }).click();
    await page.reload();
    await shows(page.getByRole("figure", { name: "Envelope" }), `"ledger": ${LONG}`);
    expect(await main.locator("img, script").count()).toBe(0);

    await open(page, "Dead letters");
    await shows(main, "HTTP 503 <img");
    await shows(main, `to ${new URL(third.url).host}`);
    partnerStatus = 200;
    await press(page, "Redrive");
    await shows(main, "No dead letters");
    await expect.poll(() => third.requests.filter(({ url }) => url === "/events")).toHaveLength(2);
    const { text, headers } = third.requests.at(-1);
    expect(new Webhook(secret).verify(text, headers).type).toBe("waybill.execution.completed");
    await open(page, "Subscriptions");
    await open(main, third.url);
    await confirm(page, "Edit", "Save");
    await confirm(page, "Replay", "Replay them");
    await expect.poll(() => third.requests.filter(({ url }) => url === "/events")).toHaveLength(3);
    await press(page, "Rotate secret");
    await press(page, "Rotate it");
    await shows(page.getByRole("dialog", { name: "The signing secret" }), "whsec_");
    await press(page, "I have copied it");
    await confirm(page, "Delete", "Delete the subscription");
    await shows(main, "No subscriptions yet");
    await open(page, "Dead letters");
    await confirm(page, "Redrive all", "Redrive them all");
    await open(page, "Overview");
    await shows(page.getByRole("region", { name: "Execution throughput" }), "completed 1");
  });

  test("an execution can be retried, skipped, paused, resumed, signalled and cancelled", async () => {
    const api = await serve();
    const steps = [
      {
        id: "bad",
        action: "core.fail",
        with: { message: MARKUP, retryable: true },
        retry: { max: 1, delay: "1ms" },
      },
      { id: "first", signal: "go" },
      { id: "given", signal: "never" },
      { id: "second", signal: "never" },
    ];
    const { id } = await api.runToEnd({ name: "flow", steps });
    const page = await visit(`${api.url}/executions/${id}`);
    const attempts = page.getByRole("list", { name: "Attempts" });
    await shows(attempts, MARKUP);
    await confirm(page, "Retry", "Retry the execution");
    await shows(attempts, "Attempt 4");
    await status(page, "failed");
    await confirm(page, "Skip step", "Skip the step");
    await status(page, "waiting");
    await press(page, "Pause");
    await shows(page.getByRole("note"), "Paused by anonymous");
    await press(page, "Set context");
    await page.getByLabel("Keys (JSON)").fill('{"rate": 3');
    await press(page, "Set them");
    await shows(page.getByRole("dialog"), "Is not JSON");
    await page.getByLabel("Keys (JSON)").fill('{"rate": 3}');
    await press(page, "Set them");
    await expect.poll(() => api.execution(id)).toMatchObject({ context: { rate: 3 } });
    await press(page, "Resume");
    await page.locator('.status-waiting[data-step="first"]').press("Enter");
    await confirm(page, "Send signal", "Send it");
    await page.locator('.status-waiting[data-step="given"]').press("Enter");
    await press(page, "Supply output");
    await page.getByLabel("Output (JSON)").fill("7");
    await press(page, "Complete the step");
    await api.step(id, "given", { status: "completed", output: 7 });
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await api.step(id, "second", { status: "waiting" });

    await press(page, "Cancel");
    await page.keyboard.press("Escape");
    expect(await page.locator(":focus").innerText()).toBe("Cancel");
    expect((await api.execution(id)).status).toBe("waiting");
    await confirm(page, "Cancel", "Cancel the execution");
    await status(page, "cancelled");
    await open(page, "History");
    await shows(page.getByRole("table"), "execution.cancelled");

    await open(page, "Schedules");
    await press(page, "New schedule");
    await page.getByLabel("Workflow").fill("flow");
    await page.getByLabel("Cron").fill(NEVER);
    await press(page, "Create it");
    await press(page, "Pause");
    await status(page, "paused");
    await confirm(page, "Edit", "Save");
    await confirm(page, "Delete", "Delete the schedule");
    await shows(page.getByRole("main"), "No schedules yet");
  });

  test("a page that hears its record is gone before its own deletion is answered still goes on to the list", async () => {
    const api = await serve();
    await api.register({ name: "flow", steps: [{ id: "one", set: 1 }] });
    const { id } = await succeed(api.post(`${V1}/schedules`, { workflow: "flow", cron: NEVER }));
    const page = await visit(`${api.url}/schedules/${id}`);
    const main = page.getByRole("main");
    const answer = latch();
    await page.route(`**${V1}/schedules/${id}`, async (route) => {
      if (route.request().method() !== "DELETE") return route.continue();
      const response = await route.fetch();
      await answer.opened;
      await route.fulfill({ response });
    });

    await press(page, "Delete");
    await press(page, "Delete the schedule");
    await shows(main, "Not found");
    answer.open();
    await shows(main, "No schedules yet");
  });

  test("lists page and filter, and more tabs than a host has connections stay live on one stream", async () => {
    const api = await serve();
    await api.register({ name: "quick", steps: [{ id: "one", set: 1 }] });
    const start = (correlationId) => succeed(api.post(`${V1}/workflows/quick/executions`, { correlationId }));
    await start("oldest");
    await Promise.all(Array.from({ length: 50 }, (_, index) => start(`order-${index}`)));
    const page = await visit(`${api.url}/executions`);
    await page.locator(".live").waitFor();
    await page.keyboard.press("Tab");
    expect(await page.locator(":focus").innerText()).toBe("Skip to the content");
    await open(page, "Next page");
    await shows(page.getByRole("table"), "oldest");
    await page.getByLabel("Correlation id").fill("order-7");
    await page.keyboard.press("Enter");
    await shows(page.getByRole("table"), "order-7");
    expect(await page.locator(":focus").inputValue()).toBe("order-7");
    await open(page, "Failed");
    await shows(page.getByRole("main"), "Nothing matches");

    let streams = 0;
    page.context().on("request", (request) => {
      if (request.url().endsWith("/console/changes")) streams++;
    });
    const tabs = [];
    for (let count = 0; count < 6; count++) {
      tabs.push(await page.context().newPage());
      await tabs.at(-1).goto(`${api.url}/executions?correlationId=late`);
      await shows(tabs.at(-1).locator(".live"), "Live");
    }
    expect(streams).toBe(0);
    await page.close();
    await start("late");
    for (const tab of tabs) await shows(tab.getByRole("main"), "quick");
    expect(streams).toBe(1);

    // The tab that has waited longest took over. Once it is hidden, it hands the stream on.
    await tabs[0].evaluate(() => {
      Object.defineProperty(document, "hidden", { value: true });
      document.dispatchEvent(new Event("visibilitychange"));
    });
    await expect.poll(() => streams).toBe(2);
  });

  test("one sign-in serves every tab, cannot be borrowed by another page, and ends at sign-out", async () => {
    const api = await strictServer();
    const acme = await newHolder(api, "acme");
    const { id } = await acme.start(
      {
        name: "waits",
        steps: [
          { id: "echo", action: "core.echo" },
          { id: "wait", signal: "go" },
        ],
      },
      { correlationId: "order-1" },
    );
    const link = `${api.url}/executions/${id}?tenant=acme`;
    const page = await visit(link, { token: "wrong", refusals: ["401", "404"] });
    await shows(page.getByRole("alert"), "unknown or has been revoked");
    await signIn(page, ADMIN);
    await status(page, "waiting");
    expect(await page.evaluate(() => JSON.stringify([document.cookie, localStorage]))).not.toMatch(
      /administrator|=/,
    );

    const tab = await page.context().newPage();
    await tab.goto(`${api.url}/trace/order-1`);
    await shows(tab.getByRole("main"), "This id is in tenant acme");
    await press(tab, "Change tenant");
    await tab.getByLabel("Name").fill("acme");
    await tab.keyboard.press("Enter");
    await open(tab, "Executions");
    await shows(tab.getByRole("main"), "order-1");

    // Another port of the same host is the same site, so the browser does send the cookie.
    const form = `<form method="post" action="${api.url}${V1}/executions/${id}/cancel"><button>Go</button></form>`;
    const neighbour = await standIn(() => ({ headers: { "content-type": "text/html" }, body: form }));
    const other = await page.context().newPage();
    await other.goto(neighbour.url);
    const [response] = await Promise.all([other.waitForResponse(/cancel$/), press(other, "Go")]);
    expect((await response.request().allHeaders()).cookie).toContain("waybill-");
    expect(response.status()).toBe(401);
    expect((await acme.execution(id)).status).toBe("waiting");

    await press(page, "Sign out");
    await tab.getByLabel("Token").waitFor();
    await expect.poll(() => page.context().cookies()).toEqual([]);

    const reader = await newHolder(api, "acme", ["executions:read"]);
    const narrow = await visit(link.replace("127.0.0.1", "plain.test"), {
      token: reader.token,
      refusals: ["401", "403"],
    });
    await status(narrow, "waiting");
    expect(await narrow.getByRole("button", { name: "Cancel" }).isDisabled()).toBe(true);
    await acme.post(`${V1}/executions/${id}/signals/go`, {});
    await status(narrow, "completed");
    expect(await textAt(narrow, "/runs")).toContain('This needs a token with the scope "runs:read"');
    await reader.revoke();
    await expect
      .poll(() => textAt(narrow, `/executions?correlationId=${Math.random()}`))
      .toContain("Sign in");
  });

  test("every page fits a phone, and shows one tenant nothing of another", async () => {
    const api = await strictServer({ lease: 600_000 });
    const [owner, stranger] = [await newHolder(api, "acme"), await newHolder(api, "rival")];
    const theirs = await populate(owner, "acme", "zebra");
    const records = {
      trace: theirs.execution,
      executions: theirs.execution,
      tasks: theirs.task,
      workflows: theirs.name,
      schedules: theirs.schedule,
      runs: theirs.runId,
      subscriptions: theirs.subscription,
      deliveries: theirs.delivery,
    };
    const paths = [
      ...SECTIONS.map((section) => `/${section}`),
      ...Object.entries(records).map(([section, id]) => `/${section}/${id}`),
    ];
    const phone = await visit(api.url, {
      token: owner.token,
      viewport: { width: 360, height: 700 },
      colorScheme: "dark",
    });
    const theirPage = await visit(api.url, { token: stranger.token, refusals: ["404"] });
    for (const page of [phone, theirPage]) await page.locator(".shell").waitFor();

    for (const path of paths) {
      const [own, foreign] = await Promise.all(
        [phone, theirPage].map((page) => textAt(page, `${path}?tenant=acme`)),
      );
      if (!["/", "/trace", "/actions"].includes(path)) expect(own, path).toContain("zebra");
      expect(await phone.evaluate(() => document.documentElement.scrollWidth), path).toBe(360);
      expect(foreign.replaceAll(path.split("/")[2] ?? "\0", ""), path).not.toMatch(/zebra|127\.0\.0\.1/);
      if (path.split("/")[2]) expect(foreign, path).toContain("Not found in tenant rival");
    }
    const background = () => phone.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await background();
    await press(phone, "Switch between light and dark");
    await phone.reload();
    expect(await background()).not.toBe(dark);
  });

  test("with the services apart each has its own pages, and a console outlives a restart", async () => {
    const port = await freePort();
    const executor = await serve({ orchestratorUrl: `http://127.0.0.1:${port}` }, { services: ["executor"] });
    const start = (storage) =>
      serve({ port, executorUrl: executor.url }, { services: ["orchestrator"], storage });
    const orchestrator = await start();
    const menu = (page) =>
      page.getByRole("navigation", { name: "Sections" }).getByRole("link").allInnerTexts();
    const runs = await visit(`${executor.url}/runs`);
    await shows(runs.getByRole("main"), "No runs yet");
    expect(await menu(runs)).toEqual(["Overview", "Runs", "Actions", "Deliveries", "Dead letters"]);

    const flow = { name: "flow", steps: [{ id: "nap", action: "core.sleep", with: { ms: 600_000 } }] };
    const { id } = await orchestrator.start(flow);
    const { runId } = await orchestrator.step(id, "nap", { runId: expect.any(String) });
    const page = await visit(`${orchestrator.url}/runs/${runId}`, { refusals: ["net::ERR", "503"] });
    await open(page, "See what is known of this id here");
    await shows(page.getByRole("main"), "run core.sleep");
    expect(await menu(page)).not.toContain("Runs");
    await textAt(page, `/executions/${id}`);

    await orchestrator.stop();
    await shows(page.locator(".live"), "Reconnecting");
    await shows(page.getByRole("main"), "This may be out of date");
    await start(orchestrator.storage);
    await shows(page.locator(".live"), "Live");
    await open(runs, "core.sleep");
    await confirm(runs, "Cancel", "Cancel the run");
    await status(runs, "cancelled");
    await status(page, "failed");
  });
});
