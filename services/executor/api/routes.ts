import type { Route } from "@waybill/runtime";
import type { Executor } from "../executor.ts";
import { actionRoutes } from "./actions.ts";
import { runRoutes } from "./runs.ts";
import { secretRoutes } from "./secrets.ts";

export const executorRoutes: Route<Executor>[] = [...runRoutes, ...actionRoutes, ...secretRoutes];
