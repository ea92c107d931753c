import { constants } from "node:fs";
import { access, stat } from "node:fs/promises";
import { delimiter, dirname, resolve } from "node:path";
import type { ActionContext } from "../action.ts";

export type Variables = Record<string, string>;

const ALWAYS_PASSED = ["HOME", "LANG", "LC_*", "LOGNAME", "TMPDIR", "TZ", "USER"];

/** This Node comes last, so that `#!/usr/bin/env node` works on a machine that has no other. */
function searchPath(): string {
  return [process.env.PATH || "/usr/local/bin:/usr/bin:/bin", dirname(process.execPath)].join(delimiter);
}

function inherited(allowed: string[]): Variables {
  const passes = (name: string): boolean =>
    !name.startsWith("WAYBILL_") &&
    allowed.some((entry) => (entry.endsWith("*") ? name.startsWith(entry.slice(0, -1)) : name === entry));
  return Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) =>
      value !== undefined && passes(name) ? [[name, value]] : [],
    ),
  );
}

/** Built up from nothing, so that a secret in a variable that nobody thought of stays behind. */
export function environmentOf(allowed: string[], added: Variables, context: ActionContext): Variables {
  return {
    PATH: searchPath(),
    ...inherited([...ALWAYS_PASSED, ...allowed]),
    ...added,
    // A key is any text, but a variable cannot hold a NUL.
    WAYBILL_EFFECT_KEY: context.effectKey.replaceAll("\0", "%00"),
    WAYBILL_RUN_ID: context.runId,
    TRACEPARENT: context.traceparent,
  };
}

export async function isExecutable(path: string): Promise<boolean> {
  try {
    await access(path, constants.X_OK);
    return (await stat(path)).isFile();
  } catch {
    return false;
  }
}

/** The file that a shell would run for this name. */
export async function findProgram(name: string, path = searchPath(), cwd = "/"): Promise<string | undefined> {
  for (const folder of name.includes("/") ? [""] : path.split(delimiter)) {
    const candidate = resolve(cwd, folder, name);
    if (await isExecutable(candidate)) return candidate;
  }
  return undefined;
}
