import { flagOf, SETTINGS, type Setting } from "../packages/runtime/index.ts";

const INTRODUCTION = `# Settings

<!-- Written by \`npm run schemas\` from packages/runtime/settings/settings.ts. -->

Each setting comes from its flag, else its variable, else the settings file. For \`maxBodyBytes\` these are
\`${flagOf("maxBodyBytes")}\`, \`WAYBILL_MAX_BODY_BYTES\` and the key \`maxBodyBytes\`. A bad value stops the start with its name.

- The file is \`waybill.yaml\` in the current folder, or the one that \`--config\` or \`WAYBILL_CONFIG\` names. It is
  YAML or JSON, its paths are relative to it, and [a schema](../schemas/config.schema.json) gives editors completion.
- An empty variable counts as not set. Pass secrets as variables: flags show in the list of processes.
- Durations are written \`500ms\`, \`90s\`, \`1h30m\` or \`7d\`.
- In a flag or a variable a list or a map is JSON; a list of words may also be separated by commas.`;

const SECTIONS = { "Both services": undefined, Executor: "executor", Orchestrator: "orchestrator" };

export function settingsPage(): string {
  const settings = Object.entries<Setting<unknown>>(SETTINGS);
  const sections = Object.entries(SECTIONS).map(([title, service]) => {
    const rows = settings.filter(([, { only }]) => only === service).map(row);
    return [`## ${title}`, "", "| Setting | Default | Meaning |", "|---|---|---|", ...rows].join("\n");
  });
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}

function row([name, { fallback, description, alias }]: [string, Setting<unknown>]): string {
  const shown = fallback === undefined || typeof fallback === "object" ? "" : `\`${fallback}\``;
  return `| \`${name}\` | ${shown} | ${description}${alias ? ` Also \`${alias}\`.` : ""} |`;
}
