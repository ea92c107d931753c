import { readFileSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { matchesPattern } from "@waybill/runtime";
import { filesIn } from "./folders.ts";

const CODE_FILE = /\.[cm]?[jt]s$/i;
const TEST_FILE = /\.(test|spec)\.[cm]?[jt]s$/i;
const NOT_A_MODULE = /\.(d|config)\.[cm]?[jt]s$/i;
const TEST_FOLDER = /^(tests?|__tests__|__mocks__)$/;

export function isCodeFile(path: string): boolean {
  return CODE_FILE.test(path);
}

/** The modules that may hold workflows. A pattern in `ignored` fits a name, or a path from the folder. */
export function codeFilesIn(folder: string, depth = Infinity, ignored: string[] = []): string[] {
  const isIgnored = (path: string): boolean => {
    const own = relative(folder, path).replaceAll(sep, "/");
    const spellings = [basename(path), own, `/${own}`, `./${own}`, path];
    return ignored.some((pattern) =>
      spellings.some((text) => matchesPattern(pattern.replace(/\/$/, ""), text)),
    );
  };
  return filesIn(folder, depth, (path) => TEST_FOLDER.test(basename(path)) || isIgnored(path)).filter(
    (path) => isCodeFile(path) && !TEST_FILE.test(path) && !NOT_A_MODULE.test(path),
  );
}

export function testFilesIn(folder: string): string[] {
  return filesIn(folder).filter((path) => TEST_FILE.test(path));
}

/** Those of the modules that seem to define a workflow of this name. A server never runs them, so it goes by their text. */
export function definersOf(name: string, modules: string[]): string[] {
  return modules.filter((path) => {
    const text = textOf(path);
    return (
      text.includes("defineWorkflow") && ['"', "'", "`"].some((quote) => text.includes(quote + name + quote))
    );
  });
}

/** The names that a module gives to `step.runWorkflow` as text. */
export function namesCalledIn(path: string): string[] {
  const calls = textOf(path).matchAll(/runWorkflow(?:<[^()]{0,500}>)?\(\s*["'`]([^"'`\n]+)/g);
  return [...calls].map(([, name = ""]) => name);
}

/** Whoever loads a module says why it cannot be read. */
function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
