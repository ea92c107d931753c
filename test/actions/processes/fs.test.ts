import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { executor, expectProblem } from "../../executor/support.ts";
import { expectFailure, folderOf } from "./support.ts";

/** A valid input for each action, about one path. */
const about = (path) => ({
  read: { path },
  stat: { path },
  list: { path },
  write: { path, content: "new", createDirs: true },
  append: { path, content: "new", createDirs: true },
  delete: { path, recursive: true },
  copy: { src: path, dst: "copied" },
  move: { src: path, dst: "moved" },
});

async function withFiles(files, settings = {}) {
  const root = folderOf(files);
  const api = await executor({ fsRoots: [root], ...settings });
  const fs = (name, input) => api.outcome(`fs.${name}`, input);
  return {
    api,
    root,
    fs,
    link: (name, target) => symlinkSync(target, join(root, name)),
    text: (name) => readFileSync(join(root, name), "utf8"),
    async result(name, input) {
      const { result, error } = await fs(name, input);
      expect(error).toBeFalsy();
      return result;
    },
  };
}

test("each is off until fsRoots is set", async () => {
  const api = await executor();
  for (const [name, input] of Object.entries(about("a"))) {
    const reply = await api.perform(`fs.${name}`, input);
    expectProblem(reply, 403, "ACTION_DISABLED");
    expect(reply.body.detail).toContain("fsRoots");
  }
});

test("write, append, read and stat", async () => {
  const { api, root, fs, result } = await withFiles();
  const path = join(root, "a/b.txt");
  expectFailure(await fs("write", { path, content: "" }), "FILE_NOT_FOUND", false, "b.txt");
  expect(await result("write", { path, content: "é", createDirs: true, mode: 0o600 })).toEqual({
    path,
    size: 2,
  });
  expect(await result("append", { path: "a/b.txt", content: "!" })).toEqual({ path, size: 3 });
  expect(await result("read", { path })).toEqual({ path, content: "é!", encoding: "text", size: 3 });

  await result("write", { path, content: "/wA=", encoding: "base64" });
  expect(await result("read", { path })).toMatchObject({ content: "/wA=", encoding: "base64" });
  expect(await result("stat", { path })).toMatchObject({ size: 2, isDir: false, permissions: "0600" });
  expect(readdirSync(join(root, "a"))).toEqual(["b.txt"]);

  expectFailure(await fs("read", { path, encoding: "text" }), "WRONG_FILE_TYPE", false, "UTF-8");
  for (const name of ["read", "write", "append"])
    expectFailure(await fs(name, about("a")[name]), "WRONG_FILE_TYPE", false);
  for (const name of ["read", "stat", "list", "copy", "move"])
    expectFailure(await fs(name, about("gone")[name]), "FILE_NOT_FOUND", false);
  for (const input of [
    { path, content: "?!", encoding: "base64" },
    { path: "\0", content: "" },
  ])
    expectProblem(await api.perform("fs.write", input), 422, "INVALID_INPUT");
});

test("a reader never sees part of a write", async () => {
  const contents = ["a", "b", "c"].map((letter) => letter.repeat(600_000));
  const { result, text } = await withFiles({ big: contents[0] });
  let writing = true;
  const writes = Promise.all(contents.map((content) => result("write", { path: "big", content }))).finally(
    () => {
      writing = false;
    },
  );
  while (writing) {
    expect(contents.includes(text("big"))).toBe(true);
    await new Promise(setImmediate);
  }
  await writes;
});

test("list matches names, and does not follow links", async () => {
  const { root, result, link } = await withFiles({ "b.txt": "12", "a/c1.txt": "", ["x".repeat(200)]: "" });
  link("door", folderOf({ "hidden.txt": "" }));
  const names = async (pattern, recursive = true) =>
    (await result("list", { path: ".", pattern, recursive })).entries.map(({ name }) => name);
  expect(await names("*.txt")).toEqual(["c1.txt", "b.txt"]);
  expect(await names("[!x]*", false)).toEqual(["a", "b.txt", "door"]);
  expect(await names("?[0-9].*")).toEqual(["c1.txt"]);
  expect(await names(`${"*x".repeat(50)}y`)).toEqual([]);
  expect((await result("list", { path: root, pattern: "b.txt" })).entries).toEqual([
    { name: "b.txt", path: join(root, "b.txt"), size: 2, isDir: false, modifiedAt: expect.any(String) },
  ]);
});

test("copy, move and delete", async () => {
  const { root, fs, result, link, text } = await withFiles({ "a/one": "1", "a/in/two": "22", "a/empty": "" });
  link("a/alias", "one");
  for (const _ of ["first", "again"])
    expect(await result("copy", { src: "a", dst: "x/b", createDirs: true })).toMatchObject({
      size: 3,
      isDir: true,
    });
  expect([text("x/b/in/two"), readlinkSync(join(root, "x/b/alias"))]).toEqual(["22", "one"]);
  for (const name of ["copy", "move"])
    expectFailure(await fs(name, { src: "a", dst: "a/in/a" }), "BAD_PATH", false);

  expect(await result("move", { src: "a/in/two", dst: "a/one" })).toMatchObject({ size: 2, isDir: false });
  expect([text("a/one"), existsSync(join(root, "a/in/two"))]).toEqual(["22", false]);

  expectFailure(await fs("delete", { path: "a" }), "FOLDER_NOT_EMPTY", false, "recursive");
  for (const deleted of [true, false])
    expect(await result("delete", { path: "a", recursive: true })).toEqual({
      path: join(root, "a"),
      deleted,
    });
});

test.runIf(existsSync("/dev/shm"))("a move crosses file systems", async () => {
  const [here, there] = [folderOf({ "a/in/one": "1" }), mkdtempSync("/dev/shm/waybill-test-")];
  onTestFinished(() => rmSync(there, { recursive: true }));
  const { result } = await withFiles({}, { fsRoots: [here, there] });
  await result("move", { src: "a", dst: join(there, "b") });
  expect([readdirSync(here), readFileSync(join(there, "b/in/one"), "utf8")]).toEqual([[], "1"]);
});

test("nothing outside the roots is reached, by any path or link", async () => {
  const outside = folderOf({ secret: "kept" });
  const { root, fs, result, link } = await withFiles({ mine: "", "tree/door/secret": "new" });
  link("door", outside);
  link("file", join(outside, "secret"));
  link("dangling", join(outside, "absent"));
  link("loop", "loop");
  const denied = async (name, input) => expectFailure(await fs(name, input), "PATH_DENIED", false, "fsRoots");

  const paths = [
    `../${basename(outside)}/secret`,
    `${root}-twin/a`,
    "door/secret",
    "door/new/a",
    "dangling/a",
  ];
  for (const path of paths) {
    for (const [name, input] of Object.entries(about(path))) await denied(name, input);
    for (const name of ["copy", "move"]) await denied(name, { src: "mine", dst: path, createDirs: true });
  }
  for (const path of ["file", "dangling"]) {
    for (const name of ["read", "stat", "write", "append", "copy"]) await denied(name, about(path)[name]);
    await denied("copy", { src: "mine", dst: path });
  }
  await denied("copy", { src: "tree", dst: "." });
  for (const name of ["delete", "move"]) await denied(name, about(".")[name]);
  expectFailure(await fs("read", { path: "loop" }), "BAD_PATH", false, "loop");

  await result("delete", { path: "door", recursive: true });
  await result("move", { src: "mine", dst: "file" });
  expect([readdirSync(outside), readFileSync(join(outside, "secret"), "utf8")]).toEqual([["secret"], "kept"]);
});

test("a root may be a link, and a link may lead to another root", async () => {
  const [first, second, links] = [folderOf(), folderOf(), folderOf()];
  symlinkSync(first, join(links, "current"));
  symlinkSync(join(second, "new"), join(first, "across"));
  const { result } = await withFiles({}, { fsRoots: [join(links, "current"), second] });
  expect((await result("write", { path: "across", content: "" })).path).toBe(join(second, "new"));
});

test("a FIFO is refused, not waited on", async ({ skip }) => {
  const { root, fs } = await withFiles({ "a/file": "" });
  if (spawnSync("mkfifo", [join(root, "a/pipe")]).status !== 0) skip();
  for (const [name, input] of Object.entries(about("a/pipe")))
    expectFailure(await fs(name, input), "WRONG_FILE_TYPE", false);
  expectFailure(await fs("copy", { src: "a", dst: "b" }), "WRONG_FILE_TYPE", false, "FIFO");
});

test("sizes and counts are limited, before anything is written", async () => {
  const files = { full: "1234", over: "12345", "many/a": "", "many/b": "", "many/c": "" };
  const { root, fs, result } = await withFiles(files, { fsMaxBytes: 4, fsMaxEntries: 2 });
  expect((await result("read", { path: "full" })).size).toBe(4);
  for (const [name, input, setting] of [
    ["read", { path: "over" }, "fsMaxBytes"],
    ["write", { path: "new", content: "12345" }, "fsMaxBytes"],
    ["append", { path: "full", content: "5" }, "fsMaxBytes"],
    ["copy", { src: "over", dst: "new" }, "fsMaxBytes"],
    ["copy", { src: "many", dst: "new" }, "fsMaxEntries"],
    ["list", { path: "many" }, "fsMaxEntries"],
  ])
    expectFailure(await fs(name, input), "LIMIT_EXCEEDED", false, setting);
  expect(readdirSync(root).sort()).toEqual(["full", "many", "over"]);
});
