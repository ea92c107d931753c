import type { Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";

export const traceRoutes: Route<Orchestrator>[] = [];
