import { Type } from "@sinclair/typebox";
import {
  asMilliseconds,
  excerpt,
  FailureError,
  failure,
  field,
  type Json,
  type JsonObject,
} from "@waybill/protocol";
import { matchesPattern, type Settings, StartupError } from "@waybill/runtime";
import { defineAction, type Family } from "../action.ts";
import { PostgresServers } from "./postgres.ts";
import { SqliteFiles } from "./sqlite.ts";

type Connection = Settings["sqlConnections"][string];

const DEFAULT_TIMEOUT = "30s";

const Input = Type.Object(
  {
    connection: Type.String({ minLength: 1, description: "A name from the `sqlConnections` setting." }),
    query: Type.String({
      pattern: "^[^\\x00]+$",
      hint: "Write one SQL statement.",
      description: "One statement. Values go in `params`, never in this text.",
    }),
    params: Type.Optional(
      Type.Unsafe<Json[] | JsonObject>({
        type: ["array", "object"],
        default: [],
        description: "A list for `$1`, `$2`…; on SQLite also for `?`, or an object for `:name`.",
      }),
    ),
    timeout: Type.Optional(
      Type.Unsafe<string | number>({
        type: ["string", "number"],
        format: "waybill-duration",
        pattern: "[1-9]",
        exclusiveMinimum: 0,
        default: DEFAULT_TIMEOUT,
        hint: "Use a duration above zero, such as 10s.",
        description: "A duration, or milliseconds, after which the statement is stopped.",
      }),
    ),
  },
  { additionalProperties: false },
);

const Output = Type.Object({
  rows: Type.Array(field.anyObject(), { description: "Each by column name." }),
  rowCount: Type.Integer({ description: "The rows returned, or else the rows changed." }),
});

export const sqlFamily: Family = ({ sqlConnections }) => {
  const connections = new Map(Object.entries(sqlConnections));
  for (const [name, { path, url }] of connections) {
    if ((path === undefined) === (url === undefined))
      throw new StartupError(`sqlConnections.${name} needs either a path (SQLite) or a url (PostgreSQL).`);
  }
  let sqlite: SqliteFiles | undefined;
  let postgres: PostgresServers | undefined;

  const query = defineAction({
    name: "sql.query",
    version: 1,
    description: "Runs one SQL statement on a named SQLite or PostgreSQL connection.",
    input: Input,
    output: Output,
    idempotent: connections.size > 0 && [...connections.values()].every(({ readOnly }) => readOnly),
    disabled: connections.size > 0 ? undefined : "Name a database in the sqlConnections setting.",
    destination: ({ connection }) => connection,
    async run({ connection: name, query, params = [], timeout = DEFAULT_TIMEOUT }, context) {
      const { path, url = "", readOnly = false } = connectionFor(connections, name, context.tenant);
      const timeoutMs = asMilliseconds(timeout);
      const timer = new AbortController();
      const stopTimer = context.clock.after(timeoutMs, () => {
        const message = `The query on ${name} was stopped after ${timeoutMs} ms. Raise its timeout if it needs longer`;
        timer.abort(new FailureError(failure("TIMEOUT", message)));
      });
      const signal = AbortSignal.any([context.signal, timer.signal]);
      const statement = { query, params, readOnly, maxBytes: context.maxResultBytes, timeoutMs, signal };
      try {
        if (path !== undefined) {
          sqlite ??= new SqliteFiles();
          return await sqlite.run(path, statement);
        }
        postgres ??= new PostgresServers();
        return await postgres.run(await context.secrets.credential(url), context.egress, statement);
      } finally {
        stopTimer();
      }
    },
  });

  return {
    actions: [query],
    close: async () => void (await Promise.all([sqlite?.close(), postgres?.close()])),
  };
};

/** Another tenant's connection looks like one that does not exist. */
function connectionFor(connections: Map<string, Connection>, name: string, tenant: string): Connection {
  const isOpen = ({ tenants = ["*"] }: Connection): boolean =>
    tenants.some((pattern) => matchesPattern(pattern, tenant));
  const connection = connections.get(name);
  if (connection && isOpen(connection)) return connection;
  const names = [...connections].filter(([, other]) => isOpen(other)).map(([known]) => known);
  throw new FailureError({
    code: "SQL_CONNECTION_UNKNOWN",
    message: `The sqlConnections setting has no "${excerpt(name)}" for the tenant ${tenant}. It has: ${names.join(", ") || "none"}`,
    retryable: false,
  });
}
