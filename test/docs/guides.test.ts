// Follows each guide as a reader would, in an empty folder, changing nothing but the ports.
//
// - A block whose first line is a comment with a file's name is saved as that file.
// - An `sh` block is typed into one shell, or into a new one if it says "in a terminal of its own". One that is
//   marked `sh repeatable` only reads, and is typed again until the server has caught up with the guide.
// - A `text` block right after it is part of what it prints. After prose, it is what another terminal comes to show.
//   `…` stands for anything within a line, or alone for any lines.
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { eventually, freePort, scratchFolder } from "../support/index.ts";
import { GUIDES, ROOT, read } from "./pages.ts";
import { openTerminal } from "./terminal.ts";

const hasTools = ["bash", "curl", "jq"].every((tool) => spawnSync(tool, ["--version"]).status === 0);

function blocksOf(page) {
  const blocks = page.matchAll(/^```(.*)\n([\s\S]*?)^```$(?:\n\n```text\n([\s\S]*?)^```$)?/gm);
  return [...blocks].map(([, kind, body, prints]) => ({ kind, body, prints }));
}

function patternOf(shown = "") {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lines = shown.split("\n").slice(0, -1);
  const patterns = lines.map((line) =>
    line === "…" ? "(?:.*\\n)*?" : `${line.split("…").map(literal).join(".*")}\\r?(?:\\n|$)`,
  );
  return new RegExp(`^${patterns.join("")}`, "m");
}

/** A folder as `npm install` would leave it, and the variables of a shell that has its commands on the path. */
function installed(port) {
  const cwd = scratchFolder();
  const bin = join(cwd, "node_modules", ".bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, join(cwd, "node_modules", "waybill"));
  symlinkSync(join(ROOT, "bin", "waybill.js"), join(bin, "waybill"));
  const PATH = [bin, dirname(process.execPath), process.env.PATH].join(delimiter);
  return { cwd, env: { PATH, HOME: cwd, WAYBILL_PORT: port } };
}

test.skipIf(!hasTools && !process.env.CI).for(GUIDES)("%s works as written", async (path) => {
  const [server, service] = [await freePort(), await freePort()];
  const blocks = blocksOf(
    read(path)
      .replace(/\b440[01]\b/g, server)
      .replace(/\b4500\b/g, service),
  );
  expect(blocks.filter(({ prints }) => prints).length).toBeGreaterThan(2);
  const place = installed(server);
  const terminal = openTerminal(place);
  const others = [];
  const appears = (text) =>
    eventually(() => expect(others.map(({ screen }) => screen()).join("\n")).toMatch(patternOf(text)));

  for (const { kind, body, prints } of blocks) {
    const run = async () => expect(await terminal.run(body), body).toMatch(patternOf(prints));
    const file = /^(?:#|\/\/) ([\w/-]+\.\w+)\n/.exec(body)?.[1];
    if (file) writeFileSync(join(place.cwd, file), body);
    else if (kind === "text") await appears(body);
    else if (kind === "sh repeatable") await eventually(run);
    else if (kind !== "sh") throw new Error(`A reader could not tell what to do with this block:\n${body}`);
    else if (body.includes("# in a terminal of its own")) {
      others.push(openTerminal(place));
      others.at(-1).type(body);
      await appears(prints);
    } else await run();
  }
});
