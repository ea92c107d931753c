import { matchesPattern, type Settings } from "@waybill/runtime";

import type { Callee } from "../engine/graph.ts";

export const DEFAULT_EXECUTOR = "executor";
/** The orchestrator itself: as the executor of child workflows, and as the reader of its own notes. */
export const CHILDREN = "children";
export const SELF = "self";

type ExecutorRoute = Settings["executorRoutes"][number];

/** The outbox destination for a call. For an action: the first route that matches its name, else the default executor. */
export function destinationFor(callee: Callee, { executorRoutes }: Settings): string {
  if ("workflow" in callee) return CHILDREN;
  if (executorRoutes.length === 0) return DEFAULT_EXECUTOR;
  const name = callee.action.replace(/@.*/, "").replaceAll("/", ".");
  const route = executorRoutes.find(({ actions }) => matchesPattern(actions, name));
  return route ? nameOf(route) : DEFAULT_EXECUTOR;
}

/** Nothing for the default executor, which also inherits the commands of a route that has been removed. */
export function routeOf(destination: string, { executorRoutes }: Settings): ExecutorRoute | undefined {
  return executorRoutes.find((route) => nameOf(route) === destination);
}

function nameOf({ actions }: ExecutorRoute): string {
  return `${DEFAULT_EXECUTOR}:${actions}`;
}
