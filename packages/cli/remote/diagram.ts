import { existsSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import {
  DIAGRAM_FORMATS,
  type DiagramDocument,
  type DiagramFormat,
  diagramDocument,
  drawWorkflow,
  parseWorkflow,
} from "@waybill/orchestrator";
import { describeThrown } from "@waybill/protocol";
import { loadSettings, StartupError } from "@waybill/runtime";
import { type Command, Option } from "commander";
import { validate as isUuid } from "uuid";
import { invalidWorkflow } from "../commands/validate.ts";
import { readUserFile } from "../files/inputs.ts";
import { printable, printJson } from "../output.ts";
import { connected, path, type RemoteFlags, withServer } from "./connection.ts";

const EXTENSIONS: Record<string, DiagramFormat> = {
  ".mmd": "mermaid",
  ".mermaid": "mermaid",
  ".txt": "ascii",
  ".svg": "svg",
  ".png": "png",
};

export function addDiagramCommand(program: Command): void {
  const command = program
    .command("diagram")
    .description("draw a workflow file, a registered workflow or an execution")
    .argument("<subject>", "a file, a workflow's name, or an execution's id")
    .addOption(
      new Option("-f, --format <format>", "ascii, unless the extension of --output says otherwise").choices(
        DIAGRAM_FORMATS,
      ),
    )
    .option("-o, --output <file>", "write to this file")
    .option("--workflow-version <version>", "of a registered workflow (the latest)");
  withServer(command, ["allowEnv", "maxBodyBytes", "maxDepth"]).action(diagram);
}

async function diagram(subject: string, flags: RemoteFlags): Promise<void> {
  const { output, json } = flags;
  const format = formatOf(flags);
  if (format === "png" && output === undefined && !json && process.stdout.isTTY)
    throw new StartupError("A terminal cannot show a PNG. Add --output FILE.png, or redirect the output.");
  const isLocal = isFile(subject);
  if (flags.workflowVersion !== undefined && (isLocal || isUuid(subject)))
    throw new StartupError("--workflow-version applies only to the name of a registered workflow.");

  const drawn = await (isLocal ? drawFile : drawOnServer)(subject, format, flags);
  const bytes = Buffer.from(drawn.content, drawn.encoding);
  if (output !== undefined) {
    await writeFile(output, bytes).catch((error: unknown) => {
      throw new StartupError(`Cannot write ${output}: ${describeThrown(error)}`);
    });
    if (json) printJson({ format, file: output, bytes: bytes.length });
    else console.log(printable(`Wrote ${output}`));
  } else if (json) printJson(drawn);
  else if (format === "png") process.stdout.write(bytes);
  else console.log(printable(drawn.content.trimEnd()));
}

function formatOf({ format, output }: RemoteFlags): DiagramFormat {
  const implied = output === undefined ? "ascii" : EXTENSIONS[extname(output).toLowerCase()];
  const chosen = DIAGRAM_FORMATS.find((known) => known === format) ?? implied;
  if (chosen) return chosen;
  const known = Object.keys(EXTENSIONS).join(", ");
  throw new StartupError(
    `Cannot tell the format from ${output}. Add --format, or end the name with one of ${known}.`,
  );
}

/** A path that is mistyped is still a path, so that the error is about the file. */
function isFile(subject: string): boolean {
  return /[\\/]|\.(ya?ml|json)$/i.test(subject) || (existsSync(subject) && statSync(subject).isFile());
}

/** What the file calls is not looked up, since it need not exist on this machine. */
async function drawFile(file: string, format: DiagramFormat, flags: RemoteFlags): Promise<DiagramDocument> {
  const settings = loadSettings(flags, process.env);
  const { compiled, check } = parseWorkflow(await readUserFile(file), settings, file);
  const { errors } = check({ action: () => undefined, workflow: () => undefined });
  if (errors.length > 0 || !compiled) throw invalidWorkflow(file, errors);
  return diagramDocument(await drawWorkflow(compiled, format));
}

function drawOnServer(subject: string, format: DiagramFormat, flags: RemoteFlags): Promise<DiagramDocument> {
  const route = isUuid(subject) ? path`/executions/${subject}/diagram` : path`/workflows/${subject}/diagram`;
  const query = { format, version: flags.workflowVersion, wrap: "json" };
  return connected(flags, (remote) => remote.call<DiagramDocument>("GET", route, { query }));
}
