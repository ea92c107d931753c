import { type CommandEnvelope, DEFAULT_TENANT, excerpt, Problem, parseTrn } from "@waybill/protocol";
import { matchesPattern } from "../pattern.ts";

export const SCOPES = {
  "actions:execute": "Send commands. `actions:execute:http.*` allows only the actions that match.",
  "actions:read": "List the actions and their schemas.",
  "secrets:use": "Send commands that refer to secrets.",
  "secrets:read": "List the names of secrets.",
  "secrets:write": "Set and delete secrets.",
  "runs:read": "Read and list runs.",
  "runs:write": "Complete, heartbeat and cancel runs.",
  "workflows:read": "Read and list workflows.",
  "workflows:write": "Register workflows, which may use any action.",
  "executions:read": "Read and list executions and their history.",
  "executions:write": "Start, signal, cancel and repair executions.",
  "workers:read": "List the workers.",
  "workers:write": "Run code workflows, which may use any action.",
  "tasks:read": "Read and list tasks.",
  "tasks:write": "Answer tasks.",
  "schedules:read": "Read and list schedules.",
  "schedules:write": "Create, change and delete schedules.",
  "events:read": "Read the event feed, and the events that the orchestrator has received.",
  "events:write": "Send events to the orchestrator.",
  "subscriptions:read": "Read subscriptions and their deliveries.",
  "subscriptions:write": "Create, change and replay subscriptions, which receive every event of the tenant.",
  "outbox:read": "Read and list deliveries.",
  "outbox:write": "Redrive dead deliveries.",
} as const;

export type Scope = keyof typeof SCOPES | `actions:execute:${string}`;

/** One that an action of the user's own declares. */
export type OwnScope = string & Record<never, never>;

/** Who is asking. Every operation takes one, so that every front end gets the same checks. */
export interface Caller {
  /** How the history names this caller. */
  name: string;
  /** Null for the administrator, who may act in any tenant. */
  tenant: string | null;
  /** Null where there is no token, and so nothing to check or to narrow. */
  scopes: readonly string[] | null;
}

/** A service in this process, or the command line working on its own store. */
export const LOCAL_CALLER: Caller = { name: "local", tenant: null, scopes: null };

/** A scope also grants those that extend it after a colon, and `*` stands for any characters. */
export function grants(scopes: readonly string[], needed: string): boolean {
  return scopes.some((scope) => matchesPattern(scope, needed) || matchesPattern(`${scope}:*`, needed));
}

export function may({ scopes }: Caller, needed: Scope | OwnScope): boolean {
  return !scopes || grants(scopes, needed);
}

export function requireScope(caller: Caller, needed: Scope | OwnScope): void {
  if (!may(caller, needed)) {
    throw new Problem("MISSING_SCOPE", `This needs a token with the scope "${needed}".`, { scope: needed });
  }
}

/** For a command, whose `authzScopes` can only narrow what its token allows. */
export function requireCommandScope(
  caller: Caller,
  authzScopes: string[] | null | undefined,
  needed: Scope | OwnScope,
): void {
  requireScope(caller, needed);
  if (caller.scopes && authzScopes && !grants(authzScopes, needed)) {
    throw new Problem("MISSING_SCOPE", `The command's authzScopes leave out "${needed}".`, { scope: needed });
  }
}

/** Checks that a command was sent to its own target, in a tenant that is its own and the caller's. */
export function requireAddressed(
  caller: Caller,
  { target, tenant }: CommandEnvelope,
  addressedTo = target,
): void {
  if (addressedTo !== target) {
    const message = `must equal the TRN in the URL, ${excerpt(addressedTo)}`;
    throw Problem.ofFields("INVALID_ENVELOPE", [{ path: "/target", message }]);
  }
  requireTenant(caller, tenant);
  if (parseTrn(target)?.tenant !== tenant) {
    throw new Problem("WRONG_TENANT", `The target ${target} is not in the envelope's tenant, "${tenant}".`);
  }
}

export function canSee(caller: Caller, tenant: string): boolean {
  return caller.tenant === null || caller.tenant === tenant;
}

/** For an envelope, which names its tenant. A stored record of another tenant is reported as not found. */
export function requireTenant(caller: Caller, tenant: string): void {
  if (!canSee(caller, tenant)) {
    throw new Problem(
      "WRONG_TENANT",
      `The envelope is for tenant "${tenant}", but you act in "${caller.tenant}".`,
    );
  }
}

export function tenantOf(caller: Caller): string {
  return caller.tenant ?? DEFAULT_TENANT;
}

export const ADMINISTRATOR = "admin";

/** The holder of `WAYBILL_TOKEN`, or anyone where there are no tokens. No stored token can take the name. */
export function isAdministrator({ name, scopes }: Caller): boolean {
  return scopes === null || name === ADMINISTRATOR;
}
