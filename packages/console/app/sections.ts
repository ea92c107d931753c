import type { FunctionComponent } from "preact";
import type { Section } from "../contract.ts";
import { ActionPage, ActionsPage } from "./pages/actions.tsx";
import { DeadLettersPage, DeliveriesPage, DeliveryPage } from "./pages/deliveries.tsx";
import { ExecutionPage } from "./pages/execution/page.tsx";
import { ExecutionsPage } from "./pages/executions.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { RunPage, RunsPage } from "./pages/runs.tsx";
import { SchedulePage, SchedulesPage } from "./pages/schedules.tsx";
import { SubscriptionPage, SubscriptionsPage } from "./pages/subscriptions.tsx";
import { TaskPage, TasksPage } from "./pages/tasks.tsx";
import { SearchPage, TracePage } from "./pages/trace.tsx";
import { WorkersPage } from "./pages/workers.tsx";
import { WorkflowPage, WorkflowsPage } from "./pages/workflows.tsx";
import type { IconName } from "./ui/icon.tsx";

export interface SectionPages {
  label: string;
  /** With none, it is not in the menu. */
  icon?: IconName;
  service?: "orchestrator" | "executor";
  list: FunctionComponent;
  one?: FunctionComponent<{ id: string }>;
}

const [orchestrator, executor] = [{ service: "orchestrator" }, { service: "executor" }] as const;

/** In the order of the menu. */
export const PAGES: Record<Section, SectionPages> = {
  "": { label: "Overview", icon: "overview", list: OverviewPage },
  trace: { label: "Trace", list: SearchPage, one: TracePage },
  executions: {
    ...orchestrator,
    label: "Executions",
    icon: "executions",
    list: ExecutionsPage,
    one: ExecutionPage,
  },
  tasks: { ...orchestrator, label: "Tasks", icon: "tasks", list: TasksPage, one: TaskPage },
  workflows: {
    ...orchestrator,
    label: "Workflows",
    icon: "workflows",
    list: WorkflowsPage,
    one: WorkflowPage,
  },
  schedules: {
    ...orchestrator,
    label: "Schedules",
    icon: "schedules",
    list: SchedulesPage,
    one: SchedulePage,
  },
  workers: { ...orchestrator, label: "Workers", icon: "workers", list: WorkersPage },
  runs: { ...executor, label: "Runs", icon: "runs", list: RunsPage, one: RunPage },
  actions: { ...executor, label: "Actions", icon: "actions", list: ActionsPage, one: ActionPage },
  subscriptions: {
    ...orchestrator,
    label: "Subscriptions",
    icon: "subscriptions",
    list: SubscriptionsPage,
    one: SubscriptionPage,
  },
  deliveries: { label: "Deliveries", icon: "deliveries", list: DeliveriesPage, one: DeliveryPage },
  "dead-letters": { label: "Dead letters", icon: "warning", list: DeadLettersPage },
};
