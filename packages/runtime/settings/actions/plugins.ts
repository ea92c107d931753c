import { Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { path, setting } from "../kinds.ts";
import { Credential, Text, Texts } from "../shapes.ts";

const span = (fallback: string, description: string) =>
  Type.Optional(
    field.duration({
      pattern: "[1-9]",
      hint: "It must be longer than zero.",
      default: fallback,
      description,
    }),
  );

const Plugin = Type.Object(
  {
    name: Type.String({
      pattern: "^[A-Za-z0-9_-]+$",
      maxLength: 64,
      description: "Its tools become the actions `<name>.<tool>`.",
      hint: "Use letters, digits, dashes and underscores.",
    }),
    command: { ...Text, description: "An MCP server that speaks over stdio. It runs without a shell." },
    args: Type.Optional(Type.Array(Type.String())),
    env: Type.Optional(Type.Record(Type.String(), Credential)),
    cwd: Type.Optional({ ...Text, description: "Left out, the executor's own." }),
    tenants: Type.Optional({ ...Texts, description: "Who may call it; * is a wildcard. Left out, all." }),
    pingInterval: span("10s", "The time between health checks."),
    pingTimeout: span("30s", "How long it may leave a health check unanswered before it is restarted."),
  },
  closed,
);

export const PLUGIN_SETTINGS = {
  plugins: path(
    setting(Type.Array(Plugin), [], {
      description: "MCP servers whose tools become actions: `{name, command, args?, env?, cwd?, tenants?}`.",
    }),
  ),
};
