import { matchesPattern, type Settings } from "@waybill/runtime";

const DEFAULT_EXECUTOR = "executor";

type ExecutorRoute = Settings["executorRoutes"][number];

/** The outbox destination for an action: the first route that matches its name, else the default executor. */
export function destinationFor(action: string, { executorRoutes }: Settings): string {
  if (executorRoutes.length === 0) return DEFAULT_EXECUTOR;
  const name = action.replace(/@.*/, "").replaceAll("/", ".");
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
