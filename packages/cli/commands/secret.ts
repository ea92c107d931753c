import { buffer } from "node:stream/consumers";
import { Vault } from "@waybill/executor";
import { closeStores, openStores } from "@waybill/host";
import { DEFAULT_TENANT, decodeText, describeThrown, expectShape, field } from "@waybill/protocol";
import {
  type Caller,
  type Database,
  LOCAL_CALLER,
  loadSettings,
  StartupError,
  silentLogger,
  systemPlatform,
} from "@waybill/runtime";
import type { Command } from "commander";
import { type Flags, withSettings } from "../options.ts";
import { printJson, table } from "../output.ts";

type SecretFlags = Flags & { tenant?: string };
type Act = (vault: Vault, caller: Caller, ...operands: string[]) => Promise<[json: unknown, text: string]>;

export function addSecretCommands(program: Command): void {
  const group = program
    .command("secret")
    .alias("secrets")
    .description("manage the executor's vault; works beside a running server");
  const add = (usage: string, description: string, act: Act): Command => {
    const command = withSettings(group.command(usage).description(description), [
      "data",
      "databaseUrl",
      "vaultPassphrase",
      "vaultPreviousPassphrase",
    ]);
    if (usage !== "rotate") command.option("--tenant <tenant>", "whose secrets", DEFAULT_TENANT);
    return command.action(() =>
      withVault(command.opts<SecretFlags>(), (vault, caller) => act(vault, caller, ...command.args)),
    );
  };

  add(
    "set <name> [value]",
    "store a secret; with no value it is read from standard input, out of the shell's history",
    async (vault, caller, name = "", value) => {
      const stored = await vault.set(caller, name, { value: value ?? (await readValue(name)) });
      return [stored, `Stored ${name} for the tenant "${stored.tenant}".`];
    },
  );
  add("list", "list the names of the secrets", async (vault, caller) => {
    const items = [];
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await vault.list(caller, cursor ? { cursor } : {});
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    const rows = items.map(({ name, updatedAt }) => [name, updatedAt]);
    return [
      { items, nextCursor: null },
      rows.length > 0 ? table([["NAME", "UPDATED"], ...rows]) : "There are no secrets.",
    ];
  });
  add("delete <name>", "delete a secret", async (vault, caller, name = "") => [
    await vault.delete(caller, name),
    `Deleted ${name}.`,
  ]);
  add(
    "rotate",
    "encrypt every tenant's secrets with a new key from the present passphrase",
    async (vault) => {
      const result = await vault.rotate();
      return [
        result,
        `${result.rotated} secrets have a new key. The previous passphrase is no longer needed.`,
      ];
    },
  );
}

async function withVault(flags: SecretFlags, act: Act): Promise<void> {
  const settings = loadSettings(flags, process.env);
  const tenant = expectShape(field.tenant(), flags.tenant ?? DEFAULT_TENANT, "INVALID_REQUEST", "--tenant");
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(["executor"], "tool", settings, platform);
  const vault = new Vault(stores.executor as Database, platform.clock, settings);
  const [json, text] = await act(vault, { ...LOCAL_CALLER, tenant }).finally(() => closeStores(stores));
  if (flags.json) printJson(json);
  else console.log(text);
}

/** Less the one line ending that `echo` or an editor adds. */
async function readValue(name: string): Promise<string> {
  if (process.stdin.isTTY) return askUnseen(`Value of ${name}: `);
  try {
    return decodeText(await buffer(process.stdin)).replace(/\r?\n$/, "");
  } catch (error) {
    throw new StartupError(
      `The value must be text: ${describeThrown(error)}. Encode a binary one as base64.`,
    );
  }
}

async function askUnseen(prompt: string): Promise<string> {
  const { createInterface } = await import("node:readline/promises");
  // With no output stream, nothing that is typed is echoed.
  const reader = createInterface({ input: process.stdin, terminal: true }).on("SIGINT", () =>
    process.exit(130),
  );
  process.stderr.write(prompt);
  return reader.question("").finally(() => {
    reader.close();
    process.stderr.write("\n");
  });
}
