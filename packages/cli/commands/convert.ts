import { parseWorkflow } from "@waybill/orchestrator";
import type { Json } from "@waybill/protocol";
import { loadSettings, writeDocument } from "@waybill/runtime";
import type { Command } from "commander";
import { readUserFile } from "../files/inputs.ts";
import { type Flags, withSettings } from "../options.ts";
import { printJson } from "../output.ts";
import { invalidWorkflow, printWarnings } from "./validate.ts";

export function addConvertCommand(program: Command): void {
  const command = program
    .command("convert <file>")
    .description("print a workflow file of another system in Waybill's own format");
  withSettings(command, ["workflows", "allowEnv", "executorUrl", "maxBodyBytes", "maxDepth"]).action(convert);
}

/** What the file calls is not looked up, since it need not exist on this machine. */
async function convert(file: string, flags: Flags): Promise<void> {
  const { compiled, check } = parseWorkflow(await readUserFile(file), loadSettings(flags, process.env), file);
  const { errors, warnings } = check({});
  if (errors.length > 0 || !compiled) throw invalidWorkflow(file, errors);
  printWarnings(file, warnings);
  const definition = compiled.definition as unknown as Json;
  if (flags.json) printJson(definition);
  else process.stdout.write(writeDocument(definition));
}
