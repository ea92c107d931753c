import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const { CHROMIUM_PATH, PATH = "", CI } = process.env;

export const chromiumPath =
  CHROMIUM_PATH ||
  NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

/** In CI, a missing browser is a failure. */
export const skipsBrowser = !chromiumPath && !CI;

/** As vitest's global setup, so that it is said once and not hidden with the output of skipped tests. */
export function teardown() {
  if (skipsBrowser)
    console.warn("The console's browser tests were skipped: install Chromium, or set CHROMIUM_PATH.");
}
