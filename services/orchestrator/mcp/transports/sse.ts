import { randomUUID } from "node:crypto";
import { Problem } from "@waybill/protocol";
import { type ApiRequest, bearerToken, type Caller, type Reply, tenantOf } from "@waybill/runtime";
import { standingOf } from "../../feed/standing.ts";
import type { EventStream } from "../../feed/stream.ts";
import { STREAM_HEADERS, type Wording } from "../../feed/wording.ts";
import type { Hub } from "../hub.ts";
import { identityOf, nameOf } from "../identity.ts";
import { lastWords, NOTIFIED_TYPES } from "../notifier.ts";
import { connectionSession } from "../sessions/session.ts";
import type { Backend } from "../tool.ts";
import { type Channel, openChannel } from "./channel.ts";
import { badRequest, identityIn, readMessage, sseEvent } from "./messages.ts";

interface Connection {
  channel: Channel;
  holder: string;
  agent: string | undefined;
}

/** The transport of protocol version 2024-11-05. A session is its stream, so it lives in one process. */
export function sseEntries(backend: Backend): Pick<Hub["entries"], "openSse" | "postSse"> {
  const { context, orchestrator, notifier } = backend;
  const connections = new Map<string, Connection>();

  async function openSse(request: ApiRequest): Promise<Reply> {
    const identity = identityIn(request);
    const { principal, agent } = identity;
    const [id, tenant, holder] = [randomUUID(), tenantOf(principal), holderOf(principal)];
    const session = connectionSession(nameOf(identity));
    const stands = await standingOf(context, principal, bearerToken(request.header));
    const after = await orchestrator.feed.position(tenant);
    let stream: EventStream | undefined;
    const peer = { session, hurry: backend.stopping };
    const channel = await openChannel(backend, peer, async (message) => stream?.push(sseEvent(message)));

    const { mcpMaxSessions: most, publicUrl } = context.settings;
    if ([...connections.values()].filter((open) => open.holder === holder).length >= most)
      throw new Problem("OVERLOADED", `You have ${most} sessions open (mcpMaxSessions). Close one first.`);
    const prefix = publicUrl ? new URL(publicUrl).pathname.replace(/\/+$/, "") : "";
    const wording: Wording = {
      opening: () => `event: endpoint\ndata: ${prefix}/message?sessionId=${id}\n\n`,
      keepAlive: () => ": keep-alive\n\n",
      events: async (entries) =>
        (await notifier.noticesIn(entries, principal, session))
          .map(({ message }) => sseEvent(message))
          .join(""),
      problem: (problem) => sseEvent(lastWords(problem)),
    };
    const onEnd = (): void => {
      connections.delete(id);
      void channel.close();
    };
    const signal = request.signal();
    stream = orchestrator.feed.follow(
      { tenant, after, types: NOTIFIED_TYPES, stands, wording, onEnd },
      signal,
    );
    if (!signal.aborted) connections.set(id, { channel, holder, agent });
    return { status: 200, body: stream.body, headers: STREAM_HEADERS };
  }

  async function postSse({ caller, query, bytes }: ApiRequest): Promise<Reply> {
    const connection = connections.get(String(query().sessionId));
    if (connection?.holder !== holderOf(caller)) {
      throw new Problem(
        "NOT_FOUND",
        "The session has ended, is not yours, or is on another replica. Open /sse again, or use /mcp.",
      );
    }
    const read = readMessage(await bytes(), context.settings);
    if ("failure" in read) return badRequest(read.failure);
    connection.channel.receive(read.message, identityOf(caller, connection.agent));
    return { status: 202, body: "Accepted", headers: { "Content-Type": "text/plain" } };
  }

  return { openSse, postSse };
}

function holderOf(caller: Caller): string {
  return `${tenantOf(caller)}/${caller.name}`;
}
