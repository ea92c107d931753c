import { type ActionDescription, Actions, Catalogue } from "@waybill/executor";
import type { Page } from "@waybill/protocol";
import { LOCAL_CALLER, loadSettings } from "@waybill/runtime";
import type { Command } from "commander";
import { actionPage } from "../action-reference.ts";
import { withSettings } from "../options.ts";
import { printable, printJson, table } from "../output.ts";
import { connected, path, type RemoteFlags } from "../remote/connection.ts";

export function addActionsCommand(program: Command): void {
  const command = program
    .command("actions [name]")
    .description("list the actions, or describe one")
    .option("--url <url>", "ask this server (WAYBILL_URL), which also knows its plugins' tools");
  withSettings(command, ["token"]).action(async (named: string | undefined, flags: RemoteFlags) => {
    const name = named === "list" ? undefined : named;
    const found = await (flags.url || process.env.WAYBILL_URL
      ? fromServer(name, flags)
      : fromSettings(name, flags));
    if (flags.json) printJson(found);
    else console.log(printable("items" in found ? overview(found.items) : actionPage(found)));
  });
}

type Found = Page<ActionDescription> | ActionDescription;

function fromServer(name: string | undefined, flags: RemoteFlags): Promise<Found> {
  return connected(flags, (remote) => remote.call<Found>("GET", name ? path`/actions/${name}` : "/actions"));
}

async function fromSettings(name: string | undefined, flags: RemoteFlags): Promise<Found> {
  const actions = new Actions(await Catalogue.load(loadSettings(flags, process.env)));
  return name ? actions.get(LOCAL_CALLER, name) : actions.list(LOCAL_CALLER, {});
}

function overview(actions: ActionDescription[]): string {
  const rows = actions.map(({ name, version, idempotent, enabled, description }) => [
    version === 1 ? name : `${name}@v${version}`,
    [idempotent && "idempotent", !enabled && "off"].filter(Boolean).join(", "),
    description.split(/(?<=\.) |\n/)[0] ?? "",
  ]);
  return table([["ACTION", "", "WHAT IT DOES"], ...rows]);
}
