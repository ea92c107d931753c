import type { Route } from "@waybill/runtime";
import { auditRoutes } from "../audit/routes.ts";
import { feedRoutes } from "../feed/routes.ts";
import { mcpRoutes } from "../mcp/routes.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { partnerRoutes } from "../partners/routes.ts";
import { sopRoutes } from "../sop/routes.ts";
import { controlRoutes } from "./controls.ts";
import { diagramRoutes } from "./diagrams.ts";
import { eventRoutes } from "./events.ts";
import { executionRoutes } from "./executions.ts";
import { scheduleRoutes } from "./schedules.ts";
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
