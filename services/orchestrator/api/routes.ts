import type { Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { auditRoutes } from "./audit.ts";
import { controlRoutes } from "./controls.ts";
import { diagramRoutes } from "./diagrams.ts";
import { eventRoutes } from "./events.ts";
import { executionRoutes } from "./executions.ts";
import { feedRoutes } from "./feed.ts";
import { mcpRoutes } from "./mcp.ts";
import { partnerRoutes } from "./partners.ts";
import { scheduleRoutes } from "./schedules.ts";
import { sopRoutes } from "./sop.ts";
import { taskRoutes } from "./tasks.ts";
import { workerRoutes } from "./workers.ts";
import { workflowRoutes } from "./workflows.ts";

export const orchestratorRoutes: Route<Orchestrator>[] = [
  ...workflowRoutes,
  ...executionRoutes,
  ...controlRoutes,
  ...taskRoutes,
  ...scheduleRoutes,
  ...eventRoutes,
  ...feedRoutes,
  ...partnerRoutes,
  ...workerRoutes,
  ...diagramRoutes,
  ...auditRoutes,
  ...mcpRoutes,
  ...sopRoutes,
];
