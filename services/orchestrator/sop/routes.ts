import type { Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";

export const sopRoutes: Route<Orchestrator>[] = [];
