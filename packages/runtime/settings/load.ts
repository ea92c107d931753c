import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  describeThrown,
  fieldErrors,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  parseJson,
} from "@waybill/protocol";
import { type Diagnostic, formatDiagnostic, readDocument } from "../documents/document.ts";
import { StartupError } from "../startup-error.ts";
import type { Setting } from "./kinds.ts";
import { ConfigFile, flagOf, SETTINGS, type Settings, variableOf } from "./settings.ts";

const DEFAULT_FILE = "waybill.yaml";
const FILE_LIMITS = { maxBytes: 1024 * 1024, maxDepth: 64 };

const declared: Record<string, Setting<unknown>> = SETTINGS;

export function defaultSettings(): Settings {
  return mapValues(declared, ({ read, fallback }) => read(fallback)) as Settings;
}

/** From values as a config file would have them, and from nothing else. */
export function settingsFrom(written: JsonObject): Settings {
  const faults = fieldErrors(ConfigFile, written).map(({ path, message, hint }) =>
    `The setting ${path.slice(1)} ${message}. ${hint ?? ""}`.trim(),
  );
  if (faults.length > 0) throw new StartupError(faults.join("\n"));
  return mapValues(declared, ({ read, fallback }, name) => read(written[name] ?? fallback)) as Settings;
}

/** Each setting from its flag, else its variable, else the config file. `flags` is keyed by setting name. */
export function loadSettings(flags: Record<string, unknown>, env: NodeJS.ProcessEnv): Settings {
  const named = typeof flags.config === "string" ? flags.config : env.WAYBILL_CONFIG || undefined;
  const file = named ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  const fromFile = file ? readConfigFile(file) : {};

  const faults: string[] = [];
  const settings = mapValues(declared, (setting, name) => {
    const flag = flags[name];
    // An empty variable is how Compose and Kubernetes spell "not set".
    const alias = setting.borrowed && fromFile[name] !== undefined ? undefined : setting.alias;
    const variable = [variableOf(name), alias].find((key) => key && env[key]);
    const text = typeof flag === "string" ? flag : variable && env[variable];
    if (text === undefined) {
      const written = fromFile[name];
      const located =
        file && setting.isPath && written !== undefined ? relativeTo(dirname(file), written) : written;
      return setting.read(located ?? setting.fallback);
    }
    const written = fromText(setting, text.trim());
    const errors = fieldErrors(setting.schema, written);
    const origin = typeof flag === "string" ? flagOf(name) : variable;
    for (const { path, message, hint } of errors)
      faults.push(`${origin}${path} ${message}. ${hint ?? ""}`.trim());
    return errors.length === 0 ? setting.read(written) : undefined;
  });
  if (faults.length > 0) throw new StartupError(faults.join("\n"));
  return settings as Settings;
}

/** A path, each of a list of paths, or the `path` and `cwd` of each member. */
function relativeTo(folder: string, written: Json): Json {
  if (typeof written === "string") return resolve(folder, written);
  const inner = (member: Json): Json =>
    isJsonObject(member)
      ? mapValues(member, (value, key) =>
          typeof value === "string" && (key === "path" || key === "cwd") ? resolve(folder, value) : value,
        )
      : member;
  if (Array.isArray(written))
    return written.map((item) => (typeof item === "string" ? resolve(folder, item) : inner(item)));
  return isJsonObject(written) ? mapValues(written, inner) : written;
}

function fromText({ schema }: Setting<unknown>, text: string): Json {
  if (schema.type === "string") return text;
  if (schema.items?.type === "string" && !text.startsWith("[")) return text.split(/[\s,]+/).filter(Boolean);
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

function readConfigFile(file: string): JsonObject {
  const refuse = (errors: Diagnostic[]): StartupError =>
    new StartupError(errors.map((error) => formatDiagnostic(file, error)).join("\n"));
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
    // After a pipe has been read, Node 20 stops following links in later imports until something else is stat'ed.
    statSync(".");
  } catch (error) {
    throw new StartupError(`Cannot read the config file: ${describeThrown(error)}`);
  }
  const reading = readDocument(bytes, FILE_LIMITS);
  if ("errors" in reading) throw refuse(reading.errors);
  const { value, locate } = reading.document;
  const errors = fieldErrors(ConfigFile, value ?? {});
  if (errors.length > 0) throw refuse(errors.map(locate));
  return (value ?? {}) as JsonObject;
}
