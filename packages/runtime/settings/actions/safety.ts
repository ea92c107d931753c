import { Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { count, optional, setting, span } from "../kinds.ts";
import { Text, Texts } from "../shapes.ts";

const Passphrase = Type.String({
  minLength: 8,
  pattern: "^(?!\\$\\{\\{)",
  hint: "Use a long random one. It takes no placeholder.",
});

const Limit = Type.Object(
  {
    actions: Text,
    tenants: Type.Optional(Text),
    concurrency: Type.Optional(Type.Integer({ minimum: 1 })),
    rate: Type.Optional(Type.Integer({ minimum: 1 })),
    per: Type.Optional(field.duration({ pattern: "[1-9]", default: "1s" })),
    shared: Type.Optional(
      Type.Boolean({ description: "One limit for all the actions that match, not one for each." }),
    ),
  },
  closed,
);

export const SAFETY_SETTINGS = {
  egressDeny: setting(Texts, [], {
    description:
      "Addresses, ranges and hosts that no request may go to, or `loopback`, `private` or `*`. Link-local is denied without being listed.",
  }),
  egressAllow: setting(Texts, [], { description: "Exceptions to `egressDeny`, in the same forms." }),
  vaultPassphrase: optional(Passphrase, {
    only: "executor",
    description: "What the key of the secret vault is derived from.",
  }),
  vaultPreviousPassphrase: optional(Passphrase, {
    only: "executor",
    description: "The one before it, until `waybill secret rotate` has run.",
  }),
  breakerThreshold: count(
    5,
    {
      only: "executor",
      description: "Retryable failures in a row that open a circuit breaker; 0 for never.",
    },
    0,
  ),
  breakerCooldown: span("30s", {
    only: "executor",
    description: "How long a breaker stays open before it lets one run try.",
  }),
  actionLimits: setting(Type.Array(Limit), [], {
    only: "executor",
    description:
      "`{actions, tenants?, concurrency?, rate?, per?, shared?}`: runs past a limit wait their turn.",
  }),
};
