import {
  CORRELATIONS_PATH,
  OVERVIEW_PATH,
  Overview,
  OverviewQuery,
  Timeline,
  TimelineQuery,
} from "@waybill/protocol";
import { ok, type Route } from "../http/route.ts";
import type { Clock } from "../time/clock.ts";
import { correlate } from "./correlations.ts";
import { overview } from "./overview.ts";
import type { Sources } from "./sources.ts";

/** All that a process can look into: its own services, and the executors of its orchestrator. */
export interface Insight extends Sources {
  clock: Clock;
}

export const insightRoutes: Route<Insight>[] = [
  {
    method: "GET",
    path: `${CORRELATIONS_PATH}/{id+}`,
    operation: "getCorrelation",
    summary:
      "Read the timeline that a correlation, trace, execution, task, command, run, event or delivery id is in",
    query: TimelineQuery,
    replies: { 200: Timeline },
    handle: async (insight, { caller, param, query }) =>
      ok(await correlate(insight, caller, param("id"), query())),
  },
  {
    method: "GET",
    path: OVERVIEW_PATH,
    operation: "getOverview",
    summary: "Read throughput, failures, latency and backlogs",
    query: OverviewQuery,
    replies: { 200: Overview },
    handle: async (insight, { caller, query }) =>
      ok(await overview(insight, caller, query(), insight.clock.now())),
  },
];
