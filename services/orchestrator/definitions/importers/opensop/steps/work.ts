import { formatDuration, type JsonObject, withoutUndefined } from "@waybill/protocol";
import { binary, interpolate, map, NULL, outputOf, path, placeholder, RESULT, ternary } from "../../cel.ts";
import { shorthandSchemaOf } from "../fields.ts";
import { absentFile, findFile, readFile } from "../files.ts";
import { prose } from "../texts.ts";
import { failing, isType } from "../values.ts";
import { asOutputs, checked, named, type Part, question, retryOf, type Site, timeLimitOf } from "./common.ts";

const MOST_REASKS = 10;

/** With no `run`, a worker finds it in the queue and submits its outputs. */
export function automated(site: Site): Part[] {
  const { step, key, inputs } = site;
  const { run, timeout_seconds: seconds } = step;
  if (!run) {
    const worker = named(site, "Worker");
    return [question(site, worker), { id: key, set: placeholder(outputOf(worker)) }];
  }
  const printed = ternary(isType(RESULT, "map"), RESULT, failing(`${run} must print one JSON object`));
  // With a `timeout` alone, the default of 60 seconds would cut the script off before it.
  const timeout = seconds ? formatDuration(Math.ceil(seconds * 1000)) : site.timeout ? undefined : "60s";
  return [
    {
      id: key,
      action: "script.run",
      with: withoutUndefined({
        script: interpolate([scriptPath(run, site)]),
        input: placeholder(inputs),
        timeout,
      }) as JsonObject,
      retry: retryOf(site),
      ...timeLimitOf(site),
      ...checked(site, ternary(binary(RESULT, "==", NULL), map([]), printed)),
    },
  ];
}

/** As `script.run` wants it: from the `workflows` folder, or from the file's own when it is run alone. */
function scriptPath(written: string, { scope, at }: Site): string {
  const { root, file, sharedWithExecutor } = scope.home;
  const found = findFile(written, scope)?.relative;
  if (!found && sharedWithExecutor && (root || file))
    scope.notes.warn(
      `${at}/run`,
      "names a script that is not there",
      "Put it in the workflows folder, or beside this file.",
    );
  return found ?? written;
}

export function subprocess(site: Site): Part[] {
  const { step, key, at, scope, inputs } = site;
  if (!step.process) scope.notes.refuse(`${at}/process`, "is required", "Name the process to start.");
  return [
    {
      id: key,
      workflow: step.process ?? scope.process.name,
      with: placeholder(inputs),
      retry: retryOf(site),
      ...timeLimitOf(site),
      ...checked(site, asOutputs(RESULT, "result")),
    },
  ];
}

export function llm(site: Site): Part[] {
  const { step, key, at, scope } = site;
  const { model, expected_output_schema: shape, retry_on_incomplete = true, max_retries = 2, tools } = step;
  if (!shape)
    scope.notes.refuse(
      `${at}/expected_output_schema`,
      "is required",
      "Map each key of the answer to its type.",
    );
  if (Array.isArray(tools) && tools.length > 0)
    scope.notes.warn(
      `${at}/tools`,
      "is ignored: the model is given no tools",
      "Fetch what it needs in an earlier step.",
    );
  const input = {
    model: model && interpolate([model]),
    prompt: promptOf(site),
    placeholders: [],
    schema: shorthandSchemaOf(shape ?? {}),
    reasks: retry_on_incomplete ? Math.min(max_retries, MOST_REASKS) : 0,
  };
  return [
    {
      id: key,
      action: "llm.extract",
      with: withoutUndefined(input) as JsonObject,
      retry: retryOf(site),
      ...timeLimitOf(site),
      output: placeholder(path(RESULT, "data")),
    },
  ];
}

function promptOf(site: Site): string {
  const { step, at, scope } = site;
  const { prompt, prompt_file: file } = step;
  if (!prompt === !file)
    scope.notes.refuse(at, "needs either prompt or prompt_file", "Give exactly one of them.");
  if (!file) return prose(prompt || "?", `${at}/prompt`, site);
  const place = `${at}/prompt_file`;
  const text = readFile(file, place, scope);
  return text === undefined ? absentFile(file, place, scope) : prose(text, place, site);
}
