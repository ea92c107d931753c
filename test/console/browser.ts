import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { chromiumPath } from "./chromium.js";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-proxy-server",
  // Nothing but loopback can be reached. `plain.test` is loopback too, but no secure context.
  "--host-resolver-rules=MAP plain.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

let browser = null;

/** One browser for the tests of a `describe`. */
export function shareBrowser() {
  beforeAll(async () => {
    if (!chromiumPath) throw new Error("In CI these tests must run. Install Chromium, or set CHROMIUM_PATH.");
    browser = await chromium.launch({ executablePath: chromiumPath, args: FLAGS });
  });
  afterAll(() => browser?.close());
}

/** A tab in a profile of its own. A script's error, a CSP violation or a failed request in any of its tabs fails the test. */
export async function visit(url, { token, refusals = [], ...options } = {}) {
  const context = await browser.newContext(options);
  context.setDefaultTimeout(20_000);
  const faults = [];
  // A page reads its record again on each hint, which may come before its own deletion is answered.
  const deleted = new Set();
  context.on("request", (request) => request.method() === "DELETE" && deleted.add(request.url()));
  const isExpected = (text, url) =>
    text.startsWith("Failed to load resource") &&
    (refusals.some((each) => text.includes(each)) || (text.includes("404") && deleted.has(url)));
  context.on("weberror", (error) => faults.push(error.error().stack));
  context.on("console", (message) => {
    const [text, { url }] = [message.text(), message.location()];
    if (message.type() === "error" && !isExpected(text, url)) faults.push(`${text} ${url}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  if (token) await signIn(page, token);
  return page;
}

export async function signIn(page, token) {
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
}

export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
export const open = (within, name) => within.getByRole("link", { name }).first().click();

/** Shorter than the console's poll, so that only a hint can bring the text in time. */
export const shows = (locator, text) =>
  expect.poll(() => locator.innerText(), { timeout: 20_000, interval: 100 }).toContain(text);

export const status = (page, wanted) => shows(page.locator(".title .status"), wanted);

export async function confirm(page, button, submit) {
  await press(page, button);
  await press(page.getByRole("dialog"), submit);
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

/** Goes to a path as the Back button would, and gives all the page's text, shown or not, once it has loaded. */
export async function textAt(page, path) {
  await page.evaluate(async (to) => {
    history.pushState(null, "", to);
    dispatchEvent(new PopStateEvent("popstate"));
    do await new Promise(requestAnimationFrame);
    while (document.querySelector(".loading"));
  }, path);
  return page.locator("body").textContent();
}
