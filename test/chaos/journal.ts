import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The file in which the workers note each step that they run and each outcome that a function is given. */
export function openJournal(folder) {
  const path = join(folder, "journal.jsonl");
  appendFileSync(path, "");
  return {
    path,
    waking: (worker) => appendFileSync(path, `${JSON.stringify({ event: "waking", worker })}\n`),
    read: () =>
      readFileSync(path, "utf8")
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
