import {
  flagOf,
  SETTINGS,
  type ServiceName,
  type Setting,
  type SettingName,
  variableOf,
} from "@waybill/runtime";
import { type Command, Option } from "commander";

/** What commander parsed: settings under their own names, and the command's other options. */
export type Flags = Record<string, unknown> & { json?: boolean };

const declared: Record<string, Setting<unknown>> = SETTINGS;

const EVERYDAY = new Set([
  "host",
  "port",
  "data",
  "databaseUrl",
  "workflows",
  "executorUrl",
  "eventEndpoint",
  "logLevel",
]);

export function settingsOf(services: ServiceName[]): SettingName[] {
  const names = Object.keys(SETTINGS) as SettingName[];
  return names.filter((name) => services.includes(declared[name]?.only ?? (services[0] as ServiceName)));
}

/** Adds a flag for each of these settings, and the options that every command has. */
export function withSettings(command: Command, names: SettingName[]): Command {
  command.option("--config <file>", "the settings file (waybill.yaml, if it exists)");
  command.option("--json", "print JSON");
  for (const name of [...names].sort((a, b) => Number(EVERYDAY.has(b)) - Number(EVERYDAY.has(a)))) {
    const { description = "", fallback, schema } = declared[name] ?? {};
    const shown = typeof fallback === "string" || typeof fallback === "number" ? ` (${fallback})` : "";
    const option = new Option(
      `${flagOf(name)} ${schema?.type === "boolean" ? "[true|false]" : "<value>"}`,
      description.replaceAll("`", "") + shown,
    );
    if (schema?.type === "boolean") option.preset("true");
    command.addOption(EVERYDAY.has(name) || names.length < 10 ? option : option.helpGroup("More settings:"));
  }
  return command.addHelpText(
    "after",
    `\nEach setting is also a variable, such as ${variableOf("logLevel")}, and a key of the settings file.`,
  );
}
