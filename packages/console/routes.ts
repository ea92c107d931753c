import { Type } from "@sinclair/typebox";
import { Problem } from "@waybill/protocol";
import {
  bearerToken,
  type Caller,
  type Clock,
  endSession,
  type Gate,
  grants,
  type HeaderReader,
  type Route,
  SCOPES,
  SESSION_HEADER,
  sealSession,
  tenantOf,
} from "@waybill/runtime";
import type { Changes } from "./changes/changes.ts";
import { hintStream } from "./changes/stream.ts";
import { ALL_TOPICS, type Session, TOPICS } from "./contract.ts";

export interface ConsoleHost extends Pick<Session, "version" | "services"> {
  gate: Gate;
  clock: Clock;
  changes: Changes;
}

const SESSION = "/console/session";
const NO_STORE = { "Cache-Control": "no-store" };
const EVENT_STREAM = "text/event-stream";

/** All that the console needs besides the public API. They are its own, and may change with it. */
export const consoleRoutes: Route<ConsoleHost>[] = [
  {
    method: "GET",
    path: SESSION,
    operation: "getSession",
    summary: "Say who is signed in, if anyone is",
    selfVerifying: true,
    replies: { 200: Type.Object({}) },
    async handle({ gate, version, services }, { header }) {
      const caller = await callerIfAny(gate, header);
      const body: Session = { version, services, caller: caller && spelledOut(caller) };
      return { status: 200, body, headers: NO_STORE };
    },
  },
  {
    method: "POST",
    path: SESSION,
    operation: "signIn",
    summary: "Exchange the bearer token for a session",
    replies: { 201: Type.Object({ key: Type.String() }) },
    async handle({ clock }, { header }) {
      // A session cannot beget another, or it would never end.
      const token = bearerToken(header);
      if (!token) throw new Problem("UNAUTHENTICATED", "Signing in needs Authorization: Bearer <token>.");
      const { key, cookie } = sealSession(
        token,
        clock.now(),
        header("origin")?.startsWith("https:") === true,
      );
      return { status: 201, body: { key }, headers: { ...NO_STORE, "Set-Cookie": cookie } };
    },
  },
  {
    method: "DELETE",
    path: SESSION,
    operation: "signOut",
    summary: "Remove the session's cookie, also if its token is no longer good",
    selfVerifying: true,
    replies: { 200: Type.Object({}) },
    handle: async (_, { header }) => ({
      status: 200,
      body: {},
      headers: { "Set-Cookie": endSession(header(SESSION_HEADER) ?? "") },
    }),
  },
  {
    method: "GET",
    path: "/console/changes",
    operation: "streamChanges",
    summary: "Hear which kinds of the tenant's records have changed, as server-sent events",
    media: [EVENT_STREAM],
    replies: { 200: Type.String() },
    async handle({ changes, gate, clock }, { caller, header, signal }) {
      const { scopes } = caller;
      const tenant = tenantOf(caller);
      changes.requireRoom(tenant);
      const body = hintStream(changes, clock, {
        tenant,
        topics: ALL_TOPICS.filter((topic) => !scopes || TOPICS[topic].some((scope) => grants(scopes, scope))),
        isAllowed: async () => (await callerIfAny(gate, header))?.name === caller.name,
        signal: signal(),
      });
      const headers = { ...NO_STORE, "Content-Type": EVENT_STREAM, "X-Accel-Buffering": "no" };
      return { status: 200, body, headers };
    },
  },
];

function callerIfAny(gate: Gate, header: HeaderReader): Promise<Caller | null> {
  return gate.identify(header).catch((error: unknown) => {
    if (error instanceof Problem && error.code === "UNAUTHENTICATED") return null;
    throw error;
  });
}

function spelledOut({ name, tenant, scopes }: Caller): Session["caller"] {
  return { name, tenant, scopes: scopes && Object.keys(SCOPES).filter((scope) => grants(scopes, scope)) };
}
