import { constants } from "node:fs";
import { extname } from "node:path";
import { errnoOf, refusal } from "../fs/errors.ts";
import { withFile } from "../fs/files.ts";
import { findProgram, isExecutable } from "./environment.ts";
import { SHELL } from "./supervisor.ts";

const SHEBANG = /^\ufeff?#![ \t]*([^\s\0]+)[ \t]*([^\r\n\0]*)/;
const HEAD_BYTES = 512;

const BY_EXTENSION: Record<string, string> = {
  ".js": process.execPath,
  ".mjs": process.execPath,
  ".cjs": process.execPath,
  ".sh": SHELL,
  ".bash": "bash",
  ".py": "python3",
  ".rb": "ruby",
  ".pl": "perl",
  ".php": "php",
  ".lua": "lua",
};

async function headOf(file: string): Promise<string> {
  try {
    return await withFile(file, constants.O_RDONLY, async (handle) => {
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES));
      return buffer.toString("utf8", 0, bytesRead);
    });
  } catch (error) {
    // A compiled program can be run without being read.
    if (errnoOf(error) === "EACCES" && (await isExecutable(file))) return "";
    throw error;
  }
}

/** The shebang is read here, not by the kernel, so that it survives a checkout that drops modes or adds CRs. */
export async function commandFor(file: string, name: string): Promise<string[]> {
  const [, shebang, option = ""] = SHEBANG.exec(await headOf(file)) ?? [];
  const interpreter = shebang ?? BY_EXTENSION[extname(file).toLowerCase()];
  if (interpreter === undefined) {
    if (await isExecutable(file)) return [file];
    throw refusal(
      "SCRIPT_NOT_RUNNABLE",
      `Nothing says how to run ${name}. Give it a #! line, the executable bit, or one of the extensions ${Object.keys(BY_EXTENSION).join(" ")}.`,
    );
  }
  const program = await findProgram(interpreter);
  if (!program)
    throw refusal("SCRIPT_NOT_RUNNABLE", `${name} needs ${interpreter}. Install it where the executor runs.`);
  // As on Linux, all that follows the interpreter is one argument.
  return option.trim() ? [program, option.trim(), file] : [program, file];
}
