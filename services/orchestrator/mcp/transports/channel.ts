import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import type { Identity } from "../identity.ts";
import { connectServer } from "../server.ts";
import type { Session } from "../sessions/session.ts";
import type { Backend } from "../tool.ts";

export interface Channel {
  receive(message: JSONRPCMessage, identity: Identity): void;
  /** Abandons the calls in progress. */
  close(): Promise<void>;
}

/** A server for one long connection, whose messages the transport reads and writes itself. */
export async function openChannel(
  backend: Backend,
  peer: { session: Session; hurry: AbortSignal },
  send: (message: JSONRPCMessage) => Promise<void>,
): Promise<Channel> {
  const transport: Transport = { send, start: async () => {}, close: async () => transport.onclose?.() };
  const server = await connectServer(
    backend,
    {
      ...peer,
      identity: ({ authInfo }) => authInfo?.extra?.identity as Identity,
    },
    transport,
  );
  return {
    receive(message, identity) {
      const authInfo = { token: "", clientId: identity.principal.name, scopes: [], extra: { identity } };
      transport.onmessage?.(message, { authInfo });
    },
    close: () => server.close(),
  };
}
