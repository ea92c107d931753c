import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import {
  CancelledNotificationSchema,
  ErrorCode,
  isInitializeRequest,
  isJSONRPCRequest,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/sdk/types.js";
import { excerpt, Problem } from "@waybill/protocol";
import { type ApiRequest, bearerToken, ok, type Reply, tenantOf } from "@waybill/runtime";
import { standingOf } from "../../feed/standing.ts";
import { RECONNECT_MS, STREAM_HEADERS, type Wording } from "../../feed/wording.ts";
import { putPosition, putStream } from "../../store/mcp-sessions.ts";
import type { Hub } from "../hub.ts";
import { nameOf } from "../identity.ts";
import { lastWords, NOTIFIED_TYPES } from "../notifier.ts";
import { connectServer } from "../server.ts";
import { connectionSession } from "../sessions/session.ts";
import { StoredSessions } from "../sessions/stored.ts";
import type { Backend } from "../tool.ts";
import { badRequest, identityIn, type RpcFailure, readJson, rpcFailure, sseEvent } from "./messages.ts";

const SESSION = "mcp-session-id";
const NO_SESSION = rpcFailure(
  ErrorCode.InvalidRequest,
  "Send the header Mcp-Session-Id, which comes with the answer to initialize.",
);

/** Each POST gets a server of its own, and all that lasts longer is in the store. */
export function streamableEntries(backend: Backend): Pick<Hub["entries"], "post" | "listen" | "terminate"> {
  const { context, orchestrator, notifier } = backend;
  const sessions = new StoredSessions(context);
  /** By session and request. A cancellation that reaches another replica leaves the wait to run out. */
  const abandoners = new Map<string, () => void>();

  async function post(request: ApiRequest): Promise<Reply> {
    const identity = identityIn(request);
    const { principal } = identity;
    const read = readJson(await request.bytes(), context.settings);
    if ("failure" in read) return badRequest(read.failure);
    const { json } = read;
    const initializes = isInitializeRequest(json);
    const id = initializes ? undefined : request.header(SESSION);
    const session = id
      ? sessions.session(principal, await sessions.find(principal, id))
      : connectionSession(nameOf(identity));
    const cancelled = CancelledNotificationSchema.safeParse(json).data?.params.requestId;
    if (id && cancelled !== undefined) abandoners.get(`${id}/${cancelled}`)?.();

    const transport = new WebStandardStreamableHTTPServerTransport();
    const peer = { identity: () => identity, session, hurry: backend.stopping };
    const server = await connectServer(backend, peer, transport);
    // The transport reads the method and the headers. The address is never used.
    const asked = new Request("http://localhost/mcp", { method: "POST", headers: request.headers() });
    const response = await transport.handleRequest(asked, { parsedBody: json });
    const headers = Object.fromEntries(response.headers);
    if (response.status !== 200 || !response.body)
      return { status: response.status, headers, body: await response.text() };

    const key = id && isJSONRPCRequest(json) ? `${id}/${json.id}` : undefined;
    const abandon = (): void => {
      if (key && abandoners.get(key) === abandon) abandoners.delete(key);
      void server.close();
    };
    if (key) abandoners.set(key, abandon);
    const gone = request.signal();
    if (gone.aborted) abandon();
    else gone.addEventListener("abort", abandon);
    if (initializes)
      headers[SESSION] = await sessions.create(
        identity,
        await orchestrator.feed.position(tenantOf(principal)),
      );
    return { status: 200, headers, body: response.body.pipeThrough(new TransformStream({ flush: abandon })) };
  }

  async function listen(request: ApiRequest): Promise<Reply> {
    const { caller, header } = request;
    const id = header(SESSION);
    if (!id) return badRequest(NO_SESSION);
    const unsupported = versionFailure(header);
    if (unsupported) return badRequest(unsupported);
    const row = await sessions.find(caller, id);
    const session = sessions.session(caller, row);
    const admitted = await standingOf(context, caller, bearerToken(header));
    // A message goes on one stream only, so a new one takes over from the last, on whichever replica that is.
    const stream = context.newId();
    await context.db.commit({ guard: putStream({ id, stream }) });
    const stands = async (): Promise<boolean> => {
      if ((await sessions.find(caller, id)).stream === stream) return admitted();
      throw new Problem("WRONG_STATE", "A newer stream of this session now gets its notifications.");
    };

    const wording: Wording = {
      opening: () => `retry: ${RECONNECT_MS}\n\n`,
      keepAlive: () => ": keep-alive\n\n",
      async events(entries) {
        const notices = await notifier.noticesIn(entries, caller, session);
        const last = notices.at(-1);
        if (
          !last ||
          !(await context.db.commit({ guard: putPosition({ id, stream, position: last.position }) }))
        )
          return "";
        return notices.map(({ message, position }) => sseEvent(message, position)).join("");
      },
      problem: (problem) => sseEvent(lastWords(problem)),
    };
    const resumed = /^\d{1,15}$/.exec(header("last-event-id") ?? "")?.[0];
    const { tenant, position } = await sessions.find(caller, id);
    const after = await orchestrator.feed.position(tenant, Number(resumed ?? position));
    const following = { tenant, after, types: NOTIFIED_TYPES, stands, wording };
    return {
      status: 200,
      body: orchestrator.feed.follow(following, request.signal()).body,
      headers: STREAM_HEADERS,
    };
  }

  async function terminate({ caller, header }: ApiRequest): Promise<Reply> {
    const id = header(SESSION);
    if (!id) return { status: 400, body: NO_SESSION };
    const unsupported = versionFailure(header);
    if (unsupported) return { status: 400, body: unsupported };
    await sessions.end(caller, id);
    return ok({});
  }

  return { post, listen, terminate };
}

/** The SDK's transport checks this for a POST, but never sees a GET or a DELETE. */
function versionFailure(header: ApiRequest["header"]): RpcFailure | undefined {
  const version = header("mcp-protocol-version");
  if (version === undefined || SUPPORTED_PROTOCOL_VERSIONS.includes(version)) return undefined;
  const known = SUPPORTED_PROTOCOL_VERSIONS.join(", ");
  return rpcFailure(
    ErrorCode.InvalidRequest,
    `MCP-Protocol-Version must be one of ${known}, not "${excerpt(version)}".`,
  );
}
