import { Type } from "@sinclair/typebox";
import { closed } from "@waybill/protocol";
import { path, setting } from "../kinds.ts";
import { Credential, Text, Texts } from "../shapes.ts";

const Connection = Type.Object(
  {
    path: Type.Optional({ ...Text, description: "A SQLite file." }),
    url: Type.Optional({ ...Credential, description: `A PostgreSQL URL. ${Credential.description}` }),
    readOnly: Type.Optional(Type.Boolean({ default: false })),
    tenants: Type.Optional({ ...Texts, description: "Who may use it; * is a wildcard. Left out, all." }),
  },
  closed,
);

export const SQL_SETTINGS = {
  sqlConnections: path(
    setting(
      Type.Record(Type.String(), Connection),
      {},
      {
        only: "executor",
        description: "The databases of `sql.query`, by name: `{path or url, readOnly?, tenants?}`.",
      },
    ),
  ),
};
