import { Type } from "@sinclair/typebox";
import { bearerToken, ok, type Route } from "@waybill/runtime";
import { FeedPage, FeedQuery, StreamQuery } from "../feed/feed.ts";
import { STREAM_HEADERS } from "../feed/wording.ts";
import type { Orchestrator } from "../orchestrator.ts";

export const feedRoutes: Route<Orchestrator>[] = [
  {
    method: "GET",
    path: "/api/v1/events",
    operation: "listEvents",
    summary: "Read the tenant's events in order, from a cursor",
    query: FeedQuery,
    replies: { 200: FeedPage },
    handle: async ({ feed }, { caller, query }) => ok(await feed.page(caller, query())),
  },
  {
    method: "GET",
    path: "/api/v1/events/stream",
    operation: "streamEvents",
    summary: "Follow the tenant's events as server-sent events; Last-Event-ID resumes",
    query: StreamQuery,
    media: [STREAM_HEADERS["Content-Type"]],
    replies: { 200: Type.String() },
    async handle({ feed }, { caller, query, header, signal }) {
      const options = { lastEventId: header("last-event-id"), token: bearerToken(header), signal: signal() };
      return { status: 200, body: await feed.stream(caller, query(), options), headers: STREAM_HEADERS };
    },
  },
];
