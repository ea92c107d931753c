import { decodeText, describeThrown } from "@waybill/protocol";
import { placeholder } from "../cel.ts";
import type { Found } from "../home.ts";
import type { Scope } from "./references.ts";
import { failing } from "./values.ts";

// The files that a process names: its scripts, prompts and templates.

/** What is read becomes part of the definition, which whoever registers the process can read back. */
const PRIVATE = /(^|\/)(\.|waybill\.(ya?ml|json)$)/i;

/** A file's path may start at the root, at the process's folder, or at one above that. */
export function findFile(written: string, { home }: Scope): Found | undefined {
  const segments = written.replace(/^\.\//, "").split("/");
  const folder = `/${(home.file ?? "").split(/[\\/]/).slice(0, -1).join("/")}`;
  const below = segments.flatMap((_, index) =>
    index > 0 && folder.endsWith(`/${segments.slice(0, index).join("/")}`)
      ? [segments.slice(index).join("/")]
      : [],
  );
  return [written, ...below].map((path) => home.find(path)).find((found) => found !== undefined);
}

/** Nothing if there is no such file. One that cannot be read is noted as an error. */
export function readFile(written: string, at: string, scope: Scope): string | undefined {
  try {
    const found = written.length < 1024 && !written.includes("\n") ? findFile(written, scope) : undefined;
    if (found && PRIVATE.test(found.relative)) throw new Error("it is hidden, or holds settings");
    return found && decodeText(found.read()).replaceAll("\r\n", "\n");
  } catch (error) {
    scope.notes.refuse(
      at,
      `names a file that cannot be read: ${describeThrown(error)}`,
      "Use a plain UTF-8 file.",
    );
    return "";
  }
}

/** OpenSOP looks for a file only when its step runs, so one that is absent is a warning until then. */
export function absentFile(written: string, at: string, { notes }: Scope): string {
  notes.warn(
    at,
    "names a file that is not there. The step will fail",
    "Put it in the workflows folder, or beside this file.",
  );
  return placeholder(failing(`The file ${written} was not there when the process was registered`));
}
