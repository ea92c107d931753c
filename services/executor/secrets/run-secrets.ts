import { unescape as percentDecode } from "node:querystring";
import {
  type CommandEnvelope,
  FailureError,
  failure,
  inputOf,
  isJsonObject,
  type Json,
  pointerParts,
  secretReferencesOf,
} from "@waybill/protocol";
import type { Action, RunSecrets } from "../actions/action.ts";
import { Redactor } from "./redactor.ts";
import type { Vault } from "./vault.ts";

const REFERENCE = /\$\{\{\s*(secrets|env)\.(\w+)\s*\}\}/g;
const CREDENTIAL_NAME = /token|key|secret|pass|sig|auth/i;

export type Environment = Record<string, string | undefined>;

/** The secrets of one run. They exist in this object alone, which remembers each in order to redact it. */
export class Secrets implements RunSecrets {
  readonly values: Record<string, string> = Object.create(null);
  readonly redactor = new Redactor();
  readonly #vault: Vault;
  readonly #env: Environment;
  readonly #tenant: string;

  constructor({ vault, env }: { vault: Vault; env: Environment }, tenant: string) {
    this.#vault = vault;
    this.#env = env;
    this.#tenant = tenant;
  }

  async get(name: string): Promise<string> {
    const value = this.values[name] ?? (await this.#vault.read(this.#tenant, name));
    if (!(name in this.values)) this.redactor.add(value);
    this.values[name] = value;
    return value;
  }

  async credential(written: string): Promise<string> {
    const references = [...written.matchAll(REFERENCE)];
    for (const [, kind, name = ""] of references) if (kind === "secrets") await this.get(name);
    const value = written.replace(REFERENCE, (_match, kind: string, name: string) => {
      const found = kind === "secrets" ? this.values[name] : this.#env[name];
      if (found === undefined)
        throw new FailureError(
          failure("SECRET_UNAVAILABLE", `The settings read env.${name}, which is not set`),
        );
      return found;
    });
    // A program may print the token of "Bearer ${{ env.TOKEN }}" by itself.
    const variables = references.flatMap(([, kind, name = ""]) => (kind === "env" && this.#env[name]) || []);
    for (const part of secretsOfUrl(value) ?? [value, ...variables]) this.redactor.add(part);
    return value;
  }

  /** A command's input with its secrets in place. Also reads those that the action declares. */
  async inputFor(
    command: Pick<CommandEnvelope, "parameters">,
    action: Pick<Action, "secrets"> | undefined,
  ): Promise<Json> {
    for (const name of action?.secrets ?? []) await this.get(name);
    let input = inputOf(command);
    for (const { path, parts } of secretReferencesOf(command)) {
      let text = "";
      for (const part of parts) text += typeof part === "string" ? part : await this.get(part.secret);
      input = replaced(input, pointerParts(path), text);
    }
    return input;
  }
}

/** Only the credentials of a URL are secret; hiding its host would make errors useless. Nothing if it is no URL. */
function secretsOfUrl(text: string): string[] | undefined {
  if (!text.includes("://") || !URL.canParse(text)) return undefined;
  const { password, searchParams } = new URL(text);
  const inQuery = [...searchParams].flatMap(([name, value]) => (CREDENTIAL_NAME.test(name) ? [value] : []));
  return [password, percentDecode(password), ...inQuery];
}

/** A copy, since the command itself is stored and shown. A path that leads to no string changes nothing. */
function replaced(value: Json, [key, ...rest]: string[], text: string): Json {
  if (key === undefined) return typeof value === "string" ? text : value;
  if (Array.isArray(value))
    return value.map((item, index) => (String(index) === key ? replaced(item, rest, text) : item));
  if (!isJsonObject(value) || !Object.hasOwn(value, key)) return value;
  return { ...value, [key]: replaced(value[key] ?? null, rest, text) };
}
