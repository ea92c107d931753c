import { ROUTES } from "@waybill/client/generated";
import { clientOn, targetOf } from "@waybill/client/transport";
import { isJsonObject, type Json, parseJson } from "@waybill/protocol";
import { ALL_TOPICS, type Session, type Topic } from "../../contract.ts";
import { BASE, KEY_ITEM, session, sessionHeaders, tenant } from "./session.ts";
import { store } from "./store.ts";

const SESSION = "/console/session";
const TIMEOUT_MS = 60_000;

/** Set whenever records of these kinds may have changed. */
export const hints = store<Topic[]>([]);

export interface FieldError {
  path: string;
  message: string;
  hint?: string;
  line?: number;
}

/** The server's problem document, or the lack of an answer. */
export class Refusal extends Error {
  readonly code: string;
  readonly errors: FieldError[];

  constructor(code: string, detail: string, errors: FieldError[] = []) {
    super(detail);
    this.code = code;
    this.errors = errors;
  }

  static from(thrown: unknown): Refusal {
    if (thrown instanceof Refusal) return thrown;
    return new Refusal("FAILED", thrown instanceof Error ? thrown.message : String(thrown));
  }
}

type Sending = Omit<RequestInit, "headers"> & { headers?: Record<string, string> };

/** A header that is given as "" is left out. */
export async function send(path: string, init: Sending = {}): Promise<Response> {
  const headers = Object.entries({ ...sessionHeaders(), ...init.headers }).filter(
    ([, value]) => value !== "",
  );
  const signal = init.signal ?? AbortSignal.timeout(TIMEOUT_MS);
  const request = new Request(new URL(`.${path}`, BASE), { ...init, headers, signal, cache: "no-store" });
  const response = await fetch(request).catch(() => {
    throw new Refusal(
      "UNREACHABLE",
      "The server did not answer. Check that it is running and can be reached.",
    );
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== SESSION) loadSession().catch(() => {});
  const problem: Json = await response.json().catch(() => null);
  if (!isJsonObject(problem) || typeof problem.detail !== "string")
    throw new Refusal("UNREACHABLE", `The server, or a proxy before it, answered HTTP ${response.status}.`);
  throw new Refusal(String(problem.code), problem.detail, problem.errors as FieldError[] | undefined);
}

/** The SDK's typed client, in the tenant that is being shown. Numbers keep every digit, both ways. */
export const api = clientOn(async (request) => {
  const route = ROUTES[request.operation];
  const { method } = route;
  const headers = { "x-tenant": tenant(), ...request.headers };
  const response = await send(targetOf(request), { method, headers, body: request.body });
  if (method !== "GET") hints.set(ALL_TOPICS);
  return "raw" in route ? response : parseJson(await response.text());
});

export async function loadSession(): Promise<void> {
  const now: Session = await (await send(SESSION)).json();
  if (JSON.stringify(now) !== JSON.stringify(session.get())) session.set(now);
}

export async function signIn(token: string): Promise<void> {
  if (!/^[!-~]+$/.test(token)) throw new Refusal("UNAUTHENTICATED", "Paste the token alone, with no spaces.");
  const response = await send(SESSION, { method: "POST", headers: { authorization: `Bearer ${token}` } });
  localStorage.setItem(KEY_ITEM, (await response.json()).key);
  await loadSession();
  if (!session.get()?.caller)
    throw new Refusal("UNAUTHENTICATED", "Allow cookies for this site, to sign in.");
}

/** Without its key the cookie is useless, so this holds even if the server cannot be reached. */
export async function signOut(): Promise<void> {
  const headers = sessionHeaders();
  localStorage.removeItem(KEY_ITEM);
  await send(SESSION, { method: "DELETE", headers }).catch(() => {});
  const before = session.get();
  session.set(before && { ...before, caller: null });
}
