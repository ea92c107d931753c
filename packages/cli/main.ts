import { VERSION } from "@waybill/host";
import { Problem } from "@waybill/protocol";
import { StartupError } from "@waybill/runtime";
import { Command } from "commander";
import { addActionsCommand } from "./commands/actions.ts";
import { addConvertCommand } from "./commands/convert.ts";
import { addDataCommands } from "./commands/data.ts";
import { addInitCommand } from "./commands/init.ts";
import { addMcpCommands } from "./commands/mcp.ts";
import { addRunCommand } from "./commands/run/run.ts";
import { addSecretCommands } from "./commands/secret.ts";
import { addServerCommands } from "./commands/serve.ts";
import { addTestCommand } from "./commands/test.ts";
import { addTokenCommands } from "./commands/token.ts";
import { addValidateCommand } from "./commands/validate.ts";
import { addWorkerCommand } from "./commands/worker.ts";
import { printable, printJson } from "./output.ts";
import { addDiagramCommand } from "./remote/diagram.ts";
import { addEventsCommand } from "./remote/events.ts";
import { addExecutionCommands } from "./remote/executions.ts";
import { addOutboxCommands } from "./remote/outbox.ts";
import { addPartnerCommands } from "./remote/partners.ts";
import { addRunsCommands } from "./remote/runs.ts";
import { addScheduleCommands } from "./remote/schedules.ts";
import { addTaskCommands } from "./remote/tasks.ts";
import { addTraceCommands } from "./remote/trace.ts";
import { addWorkersCommand } from "./remote/workers.ts";
import { addWorkflowCommands } from "./remote/workflows.ts";

export async function main(argv: string[]): Promise<void> {
  const program = new Command("waybill")
    .description("Durable workflows and actions.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the options.");
  addServerCommands(program);
  addWorkerCommand(program);
  addWorkersCommand(program);
  addTestCommand(program);
  addMcpCommands(program);
  addRunCommand(program);
  addValidateCommand(program);
  addConvertCommand(program);
  addInitCommand(program);
  addWorkflowCommands(program);
  addExecutionCommands(program);
  addTaskCommands(program);
  addScheduleCommands(program);
  addRunsCommands(program);
  addTraceCommands(program);
  addDiagramCommand(program);
  addPartnerCommands(program);
  addEventsCommand(program);
  addOutboxCommands(program);
  addActionsCommand(program);
  addSecretCommands(program);
  addTokenCommands(program);
  addDataCommands(program);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof StartupError || error instanceof Problem)) throw error;
    process.exitCode = 1;
    console.error(printable(error.message));
    if (argv.includes("--json")) {
      printJson({
        error:
          error instanceof Problem ? error.toDocument() : { code: "CANNOT_START", detail: error.message },
      });
    }
  }
}
