import { excerpt, Problem } from "@waybill/protocol";
import { type Caller, isAdministrator, RESERVED_NAMES } from "@waybill/runtime";

const AGENT_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_ .@:/+-]{0,127}$/u;

/**
 * The caller under the name that an agent gives itself. A token's name is fixed. The administrator may take
 * any, and keeps every scope but loses the right to answer what is assigned to others.
 */
export function asAgent(caller: Caller, name: string | undefined): Caller {
  if (name === undefined || name === caller.name) return caller;
  if (!isAdministrator(caller)) {
    throw new Problem(
      "MISSING_SCOPE",
      `Your token makes you "${caller.name}", so you cannot act as "${excerpt(name)}". Use that name, or none.`,
    );
  }
  if (!AGENT_NAME.test(name)) {
    throw new Problem(
      "INVALID_REQUEST",
      `"${excerpt(name)}" cannot name an agent. Use up to 128 letters, digits, spaces and . @ : / + _ -`,
    );
  }
  if (RESERVED_NAMES.includes(name))
    throw new Problem(
      "INVALID_REQUEST",
      `Histories use the name "${name}" for something else. Choose another.`,
    );
  return { name, tenant: caller.tenant, scopes: ["*"] };
}

/** Who a request comes from. */
export interface Identity {
  /** As the token has it. */
  principal: Caller;
  /** The name that the connection asked for, which a call may replace. */
  agent: string | undefined;
}

/** Refuses a name that the principal may not take. */
export function identityOf(principal: Caller, agent: string | undefined): Identity {
  asAgent(principal, agent);
  return { principal, agent };
}

export function nameOf({ principal, agent }: Identity): string {
  return agent ?? principal.name;
}
