import { dirname } from "node:path";
import { isFolder, testFilesIn } from "@waybill/host";
import { StartupError } from "@waybill/runtime";
import type { Command } from "commander";
import { loaderFor } from "../code/modules.ts";

export function addTestCommand(program: Command): void {
  program
    .command("test [paths...]")
    .description("run *.test.ts and *.test.js files that use node:test, with nothing to install or compile")
    .action(test);
}

/** Node runs each test that a file declares, reports them, and sets the exit code. */
async function test(given: string[]): Promise<void> {
  const paths = given.length > 0 ? given : ["."];
  const files = paths.flatMap((path) => (isFolder(path) ? testFilesIn(path) : path));
  if (!files[0]) throw new StartupError(`There is no *.test.ts or *.test.js file in ${paths.join(", ")}.`);
  const { load } = await loaderFor(dirname(files[0]), { testing: true });
  const { describe } = await import("node:test");
  // A suite for each file keeps its hooks to itself, and makes a file that does not load a failure.
  for (const file of files) await describe(file, async () => void (await load(file)));
}
