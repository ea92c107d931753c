import { dirname } from "node:path";
import { asText, type Json, type JsonObject } from "@waybill/protocol";
import type { StepDefinition } from "../../schema/step.ts";
import { placeholder, variable } from "../cel.ts";
import {
  auth,
  filePath,
  free,
  hasPlaceholder,
  type Param,
  pathFrom,
  pick,
  text,
  texts,
  timeout,
  typed,
  word,
} from "./params.ts";
import type { Scope } from "./scope.ts";

/** What a step does, without what every step has. */
export type Doing = Omit<StepDefinition, "id">;
export type ActionTranslator = (params: JsonObject, at: string, scope: Scope) => Doing;

const DEFAULT_TIMEOUT = "30s";

/** An `output` that takes these keys of the result, under OPCODE's names. */
function snakeCased(...keys: string[]): JsonObject {
  const theirs = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(
    keys.map((key) => [theirs(key), placeholder(variable(`result.?${key}.orValue(null)`))]),
  );
}

function same(action: string, known: Record<string, Param>, output?: Json): [string, ActionTranslator] {
  return [action, (params, at, scope) => ({ action, with: pick(params, known, at, scope), output })];
}

const HTTP_PARAMS = {
  url: text,
  query: texts,
  headers: texts,
  body: free,
  body_encoding: word,
  auth,
  timeout,
  follow_redirects: typed,
  max_redirects: typed,
  tls_skip_verify: typed,
  fail_on_error_status: typed,
};

const HTTP_OUTPUT = {
  status_code: "${{ result.status }}",
  status: "${{ result.status }} ${{ statusText(result.status) }}",
  headers: "${{ canonicalHeaders(result.?headers.orValue({})) }}",
  body: "${{ result.?body.orValue(null) }}",
  content_type: "${{ result.?headers[?'content-type'].orValue('') }}",
  duration_ms: "${{ attempt.durationMs }}",
};

function http(action: string): [string, ActionTranslator] {
  const known = action === "http.request" ? { method: word, ...HTTP_PARAMS } : HTTP_PARAMS;
  const translate: ActionTranslator = (params, at, scope) => {
    const request = pick(params, known, at, scope);
    if (request.body === null) delete request.body;
    // We send a text as text unless told otherwise.
    if (typeof request.body === "string") request.bodyEncoding ??= "json";
    request.timeout ??= DEFAULT_TIMEOUT;
    request.failOnErrorStatus ??= false;
    return { action, with: request, output: HTTP_OUTPUT };
  };
  return [action, translate];
}

const SHELL_PARAMS = {
  command: text,
  args: texts,
  env: texts,
  cwd: word,
  stdin: text,
  timeout,
  shell: typed,
};
const SHELL_OUTPUT = snakeCased("stdout", "stdoutRaw", "stderr", "exitCode", "durationMs", "killed");

const shell: ActionTranslator = (params, at, scope) => {
  const { file, root, sharedWithExecutor } = scope.home;
  const folder = sharedWithExecutor ? (file ? dirname(file) : root) : undefined;
  const input = pick(params, SHELL_PARAMS, at, scope);
  const cwd = pathFrom(folder, input.cwd ?? folder);
  if (cwd !== undefined) input.cwd = cwd;
  if (input.shell === true) joinArguments(input);
  input.allowFailure = true;
  return { action: "shell.exec", with: input, output: SHELL_OUTPUT };
};

/** OPCODE gives the shell its arguments unquoted, so one may be a `|`. One that holds data stays data, in a variable. */
function joinArguments(input: JsonObject): void {
  const { command, args, env = {} } = input;
  if (typeof command !== "string" || !Array.isArray(args) || typeof env === "string") return;
  const variables: JsonObject = {};
  const words = args.map((arg, index) => {
    if (!hasPlaceholder(arg)) return asText(arg);
    variables[`OPCODE_ARG_${index + 1}`] = arg;
    return `"$OPCODE_ARG_${index + 1}"`;
  });
  input.command = [command, ...words].join(" ");
  delete input.args;
  if (Object.keys(variables).length > 0) input.env = { ...(env as JsonObject), ...variables };
}

const ENTRY =
  "{'name': e.name, 'path': e.path, 'size': e.size, 'modified_at': e.modifiedAt, 'is_dir': e.isDir}";
const TRANSFER = { src: filePath, dst: filePath, create_dirs: typed };
const TRANSFERRED = snakeCased("src", "dst", "size", "isDir");
const message = word;

/** OPCODE's actions that we have too, under the same names. */
export const ACTIONS = new Map<string, ActionTranslator>([
  http("http.request"),
  http("http.get"),
  http("http.post"),
  ["shell.exec", shell],

  same("fs.read", { path: filePath, encoding: word }),
  same("fs.write", { path: filePath, content: text, create_dirs: typed, mode: typed }),
  same("fs.append", { path: filePath, content: text }),
  same("fs.delete", { path: filePath, recursive: typed }),
  same(
    "fs.list",
    { path: filePath, pattern: word, recursive: typed },
    { ...snakeCased("path"), entries: `\${{ result.entries.map(e, ${ENTRY}) }}` },
  ),
  same("fs.stat", { path: filePath }, snakeCased("path", "size", "modifiedAt", "isDir", "permissions")),
  same("fs.copy", TRANSFER, TRANSFERRED),
  same("fs.move", TRANSFER, TRANSFERRED),

  same("crypto.hash", { data: text, algorithm: word }),
  same("crypto.hmac", { data: text, key: text, algorithm: word }),
  ["crypto.uuid", () => ({ action: "crypto.uuid" })],

  same("assert.equals", { expected: free, actual: free, message }),
  same("assert.contains", { haystack: free, needle: free, message }),
  same("assert.matches", { value: text, pattern: text, message }),
  same("assert.schema", { data: free, schema: free, message }),
]);
