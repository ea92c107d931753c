import { ADMINISTRATOR, type Caller, LOCAL_CALLER, Tokens } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";

/** Whether a caller would still be let in. */
export type Standing = () => Promise<boolean>;

/** For a request that outlasts the check of its token. In doubt it says no, and the client asks again. */
export async function standingOf(
  context: OrchestratorContext,
  { name, tenant, scopes }: Caller,
  secret: string | undefined,
): Promise<Standing> {
  if (name === ADMINISTRATOR || name === LOCAL_CALLER.name) return async () => true;
  const tokens = new Tokens([context.db], context);
  // A server is open only until its first token is made.
  if (scopes === null) return async () => (await tokens.list(1)).length === 0;
  if (secret) return async () => (await tokens.find(secret)) !== undefined;

  // Names may repeat, so the caller's token could be any of these.
  const namesakes = async (): Promise<string[]> =>
    (await tokens.list())
      .filter((token) => token.name === name && token.tenant === tenant)
      .map(({ id }) => id);
  const before = await namesakes();
  return async () => {
    const now = await namesakes();
    return before.length > 0 && before.every((id) => now.includes(id));
  };
}
