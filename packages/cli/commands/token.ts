import { Catalogue } from "@waybill/executor";
import { BOTH_SERVICES, closeStores, openStores } from "@waybill/host";
import { DEFAULT_TENANT } from "@waybill/protocol";
import { loadSettings, SCOPES, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import type { Command } from "commander";
import { type Flags, withSettings } from "../options.ts";
import { printJson, table } from "../output.ts";

type CreateFlags = Flags & { tenant: string; scope: string[]; name?: string };

export function addTokenCommands(program: Command): void {
  const token = program.command("token").description("manage access tokens; works beside a running server");
  const add = (usage: string, description: string): Command =>
    withSettings(token.command(usage).description(description), ["data", "databaseUrl"]);

  add("create", "make a token and print it, once")
    .option("--tenant <tenant>", "the only tenant that it can act in", DEFAULT_TENANT)
    .requiredOption("--scope <scopes...>", "what it may do; * is a wildcard")
    .option("--name <name>", "how histories name its holder")
    .addHelpText(
      "after",
      `\nScopes:\n${table(Object.entries(SCOPES).map(([scope, meaning]) => [`  ${scope}`, meaning.replaceAll("`", "")]))}`,
    )
    .action((flags: CreateFlags) =>
      withTokens(flags, async (tokens) => {
        const { tenant, name } = flags;
        const scopes = flags.scope.flatMap((scope) => scope.split(","));
        const own = (await Catalogue.load(loadSettings(flags, process.env)))
          .all()
          .flatMap((action) => action.scopes ?? []);
        const created = await tokens.create({ tenant, scopes, ...(name ? { name } : {}) }, own);
        if (flags.json) return printJson(created);
        console.error(
          `Created the token ${created.id} for the tenant "${tenant}". It cannot be shown again:`,
        );
        console.log(created.token);
      }),
    );

  add("list", "list the tokens, without their secrets").action((flags: Flags) =>
    withTokens(flags, async (tokens) => {
      const items = await tokens.list();
      if (flags.json) return printJson({ items, nextCursor: null });
      const rows = items.map(({ id, name, tenant, scopes, createdAt }) => [
        id,
        name,
        tenant,
        scopes.join(" "),
        createdAt,
      ]);
      console.log(
        rows.length > 0
          ? table([["ID", "NAME", "TENANT", "SCOPES", "CREATED"], ...rows])
          : "There are no tokens.",
      );
    }),
  );

  add("revoke <id>", "delete a token").action((id: string, flags: Flags) =>
    withTokens(flags, async (tokens) => {
      await tokens.revoke(id);
      if (flags.json) printJson({ id, revoked: true });
      else console.log(`Revoked ${id}. Servers refuse it within a second.`);
    }),
  );
}

async function withTokens(flags: Flags, work: (tokens: Tokens) => Promise<void>): Promise<void> {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(BOTH_SERVICES, "tool", loadSettings(flags, process.env), platform);
  await work(new Tokens(Object.values(stores), platform)).finally(() => closeStores(stores));
}
