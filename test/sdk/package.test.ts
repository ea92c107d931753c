import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../cli/support.ts";
import { ROOT } from "../support/index.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const examplesIn = (page) => [...read(page).matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(([, code]) => code);
/** Those that stand alone. */
const wholeExamplesIn = (page) => examplesIn(page).filter((code) => code.startsWith("import"));

/** A project as an install of the tarball leaves it, with the libraries linked instead of fetched. */
function projectWith(files) {
  const cwd = folderWith({ "package.json": '{"type": "module"}', ...files });
  const { files: published, dependencies } = JSON.parse(read("package.json"));
  for (const path of ["package.json", ...published.filter((each) => ["bin", "dist"].includes(each))]) {
    const filter = (source) => !source.endsWith(".map");
    cpSync(join(ROOT, path), join(cwd, "node_modules/waybill", path), { recursive: true, filter });
  }
  for (const name of [...Object.keys(dependencies), "@types/node", "tsx"]) {
    const link = join(cwd, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(join(ROOT, "node_modules", name)), link, "junction");
  }
  return (...args) =>
    new Promise((resolve) =>
      execFile(process.execPath, args, { cwd, timeout: 80_000 }, (error, stdout, stderr) =>
        resolve({ failed: Boolean(error), output: stdout + stderr }),
      ),
    );
}

test("a project outside the checkout type-checks strictly, and runs the examples of the docs to their exit", async () => {
  const numbered = (page, suffix) =>
    wholeExamplesIn(`docs/${page}.md`).map((code, index) => [`${page}-${index}${suffix}`, code]);
  const compilerOptions = {
    strict: true,
    skipLibCheck: false,
    exactOptionalPropertyTypes: true,
    noEmit: true,
    module: "NodeNext",
    target: "ES2023",
    lib: ["ES2023"],
    types: ["node"],
  };
  const node = projectWith({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "consumer.ts": read("test/sdk/consumer.ts.txt"),
    "welcome.ts": examplesIn("docs/code.md")[0],
    ...Object.fromEntries([...numbered("testing", ".test.ts"), ...numbered("client", ".ts")]),
  });
  expect(await node(join(ROOT, "node_modules/typescript/bin/tsc"))).toEqual({ failed: false, output: "" });
  expect(await node("--import", "tsx", "welcome.ts")).toEqual({
    failed: false,
    output: "someone@example.com\n",
  });
  const tested = await node("node_modules/waybill/bin/waybill.js", "test");
  expect(tested, tested.output).toEqual({ failed: false, output: expect.stringContaining("pass 2") });
});
