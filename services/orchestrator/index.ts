export { orchestratorRoutes } from "./api/routes.ts";
export type { ExecutorLink, LinkReply } from "./commands/executor-link.ts";
export { readWorkflow, type WorkflowReading } from "./definitions/read.ts";
export { WorkflowDefinition } from "./definitions/schema.ts";
export type { ExecutionView, HistoryEntry } from "./executions/views.ts";
export { Orchestrator } from "./orchestrator.ts";
export { orchestratorSchema } from "./store/migrations.ts";
