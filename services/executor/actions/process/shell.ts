import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { Type } from "@sinclair/typebox";
import { excerpt, FailureError, failure, field, type Json, parseJson } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { type Action, defineAction } from "../action.ts";
import { refusal } from "../fs/errors.ts";
import { environmentOf, findProgram } from "./environment.ts";
import { requireSuccess } from "./failures.ts";
import { argument, envField, timeoutField } from "./fields.ts";
import { IsolationReport } from "./isolation.ts";
import type { Runner } from "./runner.ts";
import { SHELL } from "./supervisor.ts";

const DISABLED = "shell.exec is off. To turn it on, set allowShell to true (WAYBILL_ALLOW_SHELL=true).";
const DEFAULT_TIMEOUT = "30s";

const ShellInput = Type.Object(
  {
    command: argument({
      minLength: 1,
      description: "A program on the `PATH`, or its path. With `shell`, a command line.",
    }),
    args: Type.Optional(
      Type.Array(argument(), {
        default: [],
        description: "Its arguments. Each arrives as it is, also with `shell`.",
      }),
    ),
    shell: Type.Optional(
      Type.Boolean({
        default: false,
        description: "Has `/bin/sh` read `command`, with `args` quoted and added to its end.",
      }),
    ),
    env: envField("Variables to add."),
    cwd: Type.Optional(
      argument({ minLength: 1, description: "The folder to run in; by default the executor's." }),
    ),
    stdin: Type.Optional(Type.String({ default: "", description: "Written to its stdin." })),
    timeout: timeoutField({
      default: DEFAULT_TIMEOUT,
      description: "A duration, or milliseconds. At most `processTimeout`.",
    }),
    allowFailure: Type.Optional(
      Type.Boolean({
        default: false,
        description: "Makes a non-zero exit, or being stopped at a limit, a result and not a failure.",
      }),
    ),
  },
  { additionalProperties: false },
);

const ShellOutput = Type.Object({
  stdout: field.anyJson({ description: "Parsed if it is JSON, else the text." }),
  stdoutRaw: Type.String(),
  stderr: Type.String(),
  exitCode: Type.Integer({ description: "128 plus the signal's number if one ended it." }),
  durationMs: Type.Number(),
  killed: Type.Boolean({ description: "Whether it was stopped at a limit." }),
  isolation: IsolationReport,
});

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

function shellCommand(line: string, args: string[]): string[] {
  // A YAML block ends in a line break, after which the arguments would be a command of their own.
  return [SHELL, "-c", "--", args.length === 0 ? line : [line.trimEnd(), ...args.map(quoted)].join(" ")];
}

async function programFor(name: string, path: string | undefined, cwd: string): Promise<string> {
  const program = await findProgram(name, path, cwd);
  if (program) return program;
  const advice = /\s/.test(name)
    ? "Put its arguments in `args`, or set `shell` to true."
    : "Install it, or give its full path.";
  throw refusal("COMMAND_NOT_FOUND", `There is no executable "${excerpt(name)}". ${advice}`);
}

async function workingFolder(written: string): Promise<string> {
  const stats = await stat(written).catch(() => undefined);
  if (stats?.isDirectory()) return resolve(written);
  throw new FailureError(
    failure("INVALID_INPUT", `There is no folder ${written}. Create it, or change \`cwd\`.`),
  );
}

function parsedIfJson(text: string, maxDepth: number): Json {
  try {
    return parseJson(text, maxDepth);
  } catch {
    return text;
  }
}

export function shellExec(settings: Settings, runner: Runner): Action {
  return defineAction({
    name: "shell.exec",
    version: 1,
    description:
      "Runs a program with a list of arguments, and no shell unless asked. Its time, output, memory and CPU are capped, and the result says by what.",
    input: ShellInput,
    output: ShellOutput,
    idempotent: false,
    ...(!settings.allowShell && { disabled: DISABLED }),
    async run(input, context) {
      const { args = [], stdin = "", timeout = DEFAULT_TIMEOUT } = input;
      const cwd = await workingFolder(input.cwd ?? ".");
      const env = environmentOf(settings.processEnv, input.env ?? {}, context);
      const command = input.shell
        ? shellCommand(input.command, args)
        : [await programFor(input.command, env.PATH, cwd), ...args];
      const finished = await runner({ command, cwd, env, stdin, timeout }, context);
      if (!input.allowFailure)
        requireSuccess(`"${excerpt(input.command, 80)}"`, "COMMAND_FAILED", finished, settings);

      const { exitCode, durationMs, stoppedBy, isolation } = finished;
      const stdoutRaw = finished.stdout.toString();
      return {
        // The result around it is one level.
        stdout: parsedIfJson(stdoutRaw, settings.maxDepth - 1),
        stdoutRaw,
        stderr: finished.stderr.toString(),
        exitCode,
        durationMs,
        killed: stoppedBy !== undefined,
        isolation,
      };
    },
  });
}
