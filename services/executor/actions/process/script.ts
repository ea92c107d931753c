import { stat } from "node:fs/promises";
import { Type } from "@sinclair/typebox";
import {
  decodeText,
  describeThrown,
  type FieldError,
  failure,
  field,
  type Json,
  parseJson,
  stringifyJson,
  TooDeep,
} from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { type Action, defineAction } from "../action.ts";
import { errnoOf, explained, refusal } from "../fs/errors.ts";
import { Roots } from "../fs/roots.ts";
import { environmentOf, type Variables } from "./environment.ts";
import { processFailure, requireSuccess } from "./failures.ts";
import { argument, envField, timeoutField } from "./fields.ts";
import { commandFor } from "./interpreters.ts";
import type { Finished, Runner } from "./runner.ts";

const DISABLED =
  "script.run has no folder to run files from. Set scripts (WAYBILL_SCRIPTS) or workflows (WAYBILL_WORKFLOWS).";

/** With one of these, a caller could have an interpreter run code of the caller's own, though `allowShell` is off. */
const LOADS_CODE =
  /^(?:(?:PATH|HOME|ENV|IFS|PS4|CDPATH|SHELLOPTS|BASHOPTS|ZDOTDIR|GCONV_PATH|CLASSPATH|PHPRC|NODE_OPTIONS|NODE_PATH|_?JAVA_OPTIONS|JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS)$|LD_|DYLD_|BASH_|PYTHON|PERL|RUBY|GEM_|LUA_|PHP_INI|OPENSSL_)/;

const ScriptInput = Type.Object(
  {
    script: argument({
      minLength: 1,
      maxLength: 4096,
      description: "The file, relative to the `scripts` folder, or else to `workflows`.",
    }),
    input: Type.Optional(field.anyJson({ default: {}, description: "Written to its stdin as JSON." })),
    args: Type.Optional(Type.Array(argument(), { default: [], description: "Its arguments." })),
    env: envField(
      "Variables to add. Those that make an interpreter load code, such as `NODE_OPTIONS`, are refused.",
    ),
    timeout: timeoutField({
      description: "A duration, or milliseconds. By default, and at most, `processTimeout`.",
    }),
  },
  { additionalProperties: false },
);

function checkEnv(env: Variables = {}): FieldError[] {
  return Object.keys(env)
    .filter((name) => LOADS_CODE.test(name))
    .map((name) => ({
      path: `/env/${name}`,
      message: "could change which code runs",
      hint: "Set it in the script, or give it to the executor and name it in processEnv.",
    }));
}

async function locate(script: string, roots: Roots): Promise<{ command: string[]; cwd: string }> {
  const file = await roots.target(script);
  const stats = await stat(file).catch((error) => {
    if (!["ENOENT", "ENOTDIR"].includes(errnoOf(error) ?? "")) throw error;
  });
  const cwd = await roots.target(".");
  if (!stats?.isFile())
    throw refusal("SCRIPT_NOT_FOUND", `There is no file ${script} in ${cwd}. Check its path.`);
  return { command: await commandFor(file, script), cwd };
}

function resultOf(script: string, finished: Finished, maxDepth: number): Json {
  try {
    const text = decodeText(finished.stdout);
    return text.trim() === "" ? null : parseJson(text, maxDepth);
  } catch (error) {
    if (error instanceof TooDeep)
      throw processFailure(
        failure("RESULT_TOO_LARGE", `The result of ${script} nests deeper than maxDepth (${maxDepth}).`),
        finished,
      );
    const message = `The stdout of ${script} is not JSON (${describeThrown(error)}). Print one JSON value there, and anything else to stderr.`;
    throw processFailure({ code: "SCRIPT_BAD_OUTPUT", message, retryable: false }, finished);
  }
}

export function scriptRun(settings: Settings, runner: Runner): Action {
  const setting = settings.scripts === undefined ? "workflows" : "scripts";
  const folder = settings[setting];
  return defineAction({
    name: "script.run",
    version: 1,
    description:
      "Runs a script in any language, with JSON on its stdin; the JSON on its stdout is the result. Its time, output, memory and CPU are capped.",
    input: ScriptInput,
    output: field.anyJson({ description: "What the script printed; null if it printed nothing." }),
    idempotent: false,
    ...(folder === undefined && { disabled: DISABLED }),
    check: ({ env }) => checkEnv(env),
    async run({ script, input = {}, args = [], env = {}, timeout }, context) {
      const roots = await Roots.of(folder === undefined ? [] : [folder], setting);
      const { command, cwd } = await locate(script, roots).catch((error) => Promise.reject(explained(error)));
      const finished = await runner(
        {
          command: [...command, ...args],
          cwd,
          env: environmentOf(settings.processEnv, env, context),
          stdin: `${stringifyJson(input)}\n`,
          timeout,
        },
        context,
      );
      requireSuccess(script, "SCRIPT_FAILED", finished, settings);
      return resultOf(script, finished, settings.maxDepth);
    },
  });
}
