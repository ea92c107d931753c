import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { executor, stillClock } from "../../executor/support.ts";
import { latch } from "../../support/index.ts";
import { ENDINGS, idle } from "../stopping.ts";
import { folderOf } from "./support.ts";

// The file system is the real one, with a pause before one call: otherwise these end before a cancel arrives.
const disk = vi.hoisted(() => ({ before: async (_call, _path) => {} }));
vi.mock("node:fs/promises", async (importOriginal) => {
  const real = await importOriginal();
  const slow =
    (call) =>
    async (path, ...rest) => {
      await disk.before(call, String(path));
      return real[call](path, ...rest);
    };
  return { ...real, lstat: slow("lstat"), open: slow("open") };
});

const FILES = { "tree/a": "A", "tree/b": "B", old: "old" };
const UNTOUCHED = ["old", "tree", "tree/a", "tree/b"];

describe.each(ENDINGS)("$status in mid-flight", ({ status, overrides, end }) => {
  test.each([
    ["fs.read", { path: "old" }, /^open .*old$/, UNTOUCHED],
    ["fs.stat", { path: "old" }, /^lstat .*old$/, UNTOUCHED],
    ["fs.list", { path: "tree" }, /^lstat .*tree\/a$/, UNTOUCHED],
    ["fs.write", { path: "old", content: "new" }, /^open .*\.tmp$/, UNTOUCHED],
    ["fs.write", { path: "new/file", content: "new", createDirs: true }, /^lstat .*file$/, UNTOUCHED],
    ["fs.append", { path: "old", content: "new" }, /^open .*old$/, UNTOUCHED],
    ["fs.move", { src: "old", dst: "moved" }, /^lstat .*moved$/, UNTOUCHED],
    ["fs.delete", { path: "old" }, /^lstat .*old$/, UNTOUCHED],
    ["fs.delete", { path: "tree", recursive: true }, /^lstat .*tree\/b$/, ["old", "tree", "tree/b"]],
    ["fs.copy", { src: "tree", dst: "copy" }, /^open .*tree\/b$/, ["copy", "copy/a", ...UNTOUCHED]],
  ])("%s %j changes nothing more", async (action, input, pauseAt, left) => {
    const root = folderOf(FILES);
    const clock = stillClock();
    const api = await executor({ fsRoots: [root] }, { clock });
    const [reached, resumed] = [latch(), latch()];
    disk.before = async (call, path) => {
      if (!path.startsWith(root) || !pauseAt.test(`${call} ${path}`)) return;
      reached.open();
      await resumed.opened;
    };

    const { runId } = await api.begin(action, input, overrides);
    await reached.opened;
    await end(api, runId, clock);
    expect((await api.runEnded(runId)).status).toBe(status);
    resumed.open();
    await idle(api);
    expect(readdirSync(root, { recursive: true }).sort()).toEqual(left);
    expect(readFileSync(join(root, "old"), "utf8")).toBe("old");
  });
});
