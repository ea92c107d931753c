import type { PartnerDelivery, SubscriptionView, SubscriptionWithSecret } from "@waybill/orchestrator";
import type { Json } from "@waybill/protocol";
import type { Command } from "commander";
import { table } from "../output.ts";
import { path, type RemoteFlags, remoteGroup, type Shown } from "./connection.ts";
import { EVENT_TYPES } from "./events.ts";
import { addList, cell, fields } from "./lists.ts";

export function addPartnerCommands(program: Command): void {
  addSubscriptionCommands(program);
  addDeliveryCommands(program);
}

function addSubscriptionCommands(program: Command): void {
  const add = remoteGroup(program, "subscriptions", "have events posted to partners, signed");
  addList<SubscriptionView>(add, "subscriptions", {
    path: "/subscriptions",
    filters: {},
    columns: {
      ID: (s) => s.id,
      URL: (s) => s.url,
      TYPES: typesOf,
      FORMAT: (s) => s.format,
      STATE: (s) => (s.gone ? "paused (410)" : s.paused ? "paused" : "active"),
      BACKLOG: (s) => s.backlog,
    },
  });
  add("get <id>", "show a subscription", async (remote, _flags, id = "") =>
    shown(await remote.call("GET", path`/subscriptions/${id}`)),
  );

  const create = add("create <endpoint>", "post events to a URL from now on", async (remote, flags, url) =>
    shown(await remote.call("POST", "/subscriptions", { body: changesIn(flags, url) })),
  );
  const update = add("update <id>", "change a subscription", async (remote, flags, id = "") =>
    shown(await remote.call("PATCH", path`/subscriptions/${id}`, { body: changesIn(flags, flags.endpoint) })),
  ).option("--endpoint <url>", "where its events are posted");
  for (const command of [create, update]) {
    command
      .option("--types <types>", EVENT_TYPES)
      .option("--format <format>", "envelope (the default) or cloudevents")
      .option("--description <text>", "whose it is, and what for");
  }

  const addVerb = (verb: string, summary: string, names: string[] = []): Command =>
    add(`${verb} <id>`, summary, async (remote, flags, id = "") => {
      const body = Object.fromEntries(names.map((name) => [name, flags[name]]));
      return shown(await remote.call("POST", path`/subscriptions/${id}/${verb}`, { body }));
    });
  addVerb("pause", "send it nothing, and keep what it is owed");
  addVerb("resume", "send what it missed, and go on");
  addVerb("rotate", "make a new secret", ["overlap"]).option(
    "--overlap <duration>",
    "how long the old one signs too (24h)",
  );
  addVerb("replay", "send events again from a point", ["after", "since"])
    .option("--after <cursor>", 'a cursor from "waybill events", or oldest')
    .option("--since <time>", "such as 2030-01-31T09:00:00Z");
  add("delete <id>", "delete a subscription", async (remote, _flags, id = "") => [
    await remote.call("DELETE", path`/subscriptions/${id}`),
    `Deleted ${id}.`,
  ]);
}

function changesIn(
  { types, format, description }: RemoteFlags,
  url?: string,
): Record<string, Json | undefined> {
  return { url, types: types?.split(/\s*,\s*/).filter(Boolean), format, description };
}

function typesOf({ types }: SubscriptionView): string {
  return types.join(",") || "*";
}

function shown(subscription: SubscriptionView | SubscriptionWithSecret): Shown {
  const warning =
    "secret" in subscription ? "\n\nGive the secret to the partner now: it is not shown again." : "";
  return [subscription, fields({ ...subscription, types: typesOf(subscription) }) + warning];
}

function addDeliveryCommands(program: Command): void {
  const add = remoteGroup(
    program,
    "deliveries",
    "inspect what is sent to partners, and send dead ones again",
  );
  addList<PartnerDelivery>(add, "deliveries", {
    path: "/deliveries",
    filters: {
      subscriptionId: "only this subscription's",
      status: "pending, delivered, dead or withdrawn",
      runId: "only about this run or execution",
      correlationId: "only with this id",
    },
    columns: {
      ID: (d) => d.id,
      SUBSCRIPTION: (d) => d.subscriptionId,
      TYPE: (d) => d.eventType,
      STATUS: (d) => d.status,
      ATTEMPTS: (d) => d.attempts,
      ERROR: (d) => d.lastError,
    },
  });
  add("get <id>", "show a delivery and its attempts", async (remote, _flags, id = "") => {
    const delivery = await remote.call<PartnerDelivery>("GET", path`/deliveries/${id}`);
    const { log, service: _service, kind: _kind, destination: _destination, ...rest } = delivery;
    const rows = log.map(({ at, durationMs, status, error }) =>
      [at, `${durationMs} ms`, status, error].map(cell),
    );
    const attempts = rows.length > 0 ? `\n\n${table([["ATTEMPTED", "TOOK", "HTTP", "ERROR"], ...rows])}` : "";
    return [delivery, fields(rest) + attempts];
  });
  add(
    "redrive [id]",
    "send a dead delivery again, or all of them",
    async (remote, { subscriptionId }, id) => {
      if (id !== undefined)
        return [await remote.call("POST", path`/deliveries/${id}/redrive`), `Redriven: ${id}.`];
      const all = await remote.call<{ redriven: number }>("POST", "/deliveries/redrive", {
        body: { subscriptionId },
      });
      return [all, `Redriven: ${all.redriven}.`];
    },
  ).option("--subscription-id <id>", "with no id: only this subscription's");
}
