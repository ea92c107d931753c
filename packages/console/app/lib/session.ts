import type { Session } from "../../contract.ts";
import { store } from "./store.ts";

export const DEFAULT_TENANT = "default";
/** Where the server is, with any prefix that a proxy adds. */
export const BASE = new URL(document.baseURI);
/** The half of the session that is not the cookie. In local storage, so that every tab has it. */
export const KEY_ITEM = `waybill-session:${BASE.pathname}`;

export const session = store<Session | undefined>(undefined);

export function can(scope: string): boolean {
  return session.get()?.caller?.scopes?.includes(scope) ?? true;
}

export function hosts(service: string): boolean {
  return session.get()?.services.includes(service) ?? false;
}

/** A token's own, or else the one in the address, so that a link leads to the same tenant for everybody. */
export function tenant(): string {
  return (
    session.get()?.caller?.tenant ?? (new URLSearchParams(location.search).get("tenant") || DEFAULT_TENANT)
  );
}

export function sessionHeaders(): Record<string, string> {
  const key = localStorage.getItem(KEY_ITEM);
  return key ? { "x-waybill-session": key } : {};
}
