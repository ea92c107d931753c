import type { ExecutionSummary } from "@waybill/client/generated";
import type { VNode } from "preact";
import { api } from "../lib/api.ts";
import { href, hrefWith, param } from "../lib/router.ts";
import { Choices, Notice, Page } from "../ui/layout.tsx";
import { type Column, Filter, List } from "../ui/table.tsx";
import { Elapsed, Id, IdLink, Status, Time } from "../ui/values.tsx";

const STATUSES = ["running", "waiting", "pending", "paused", "failed", "completed", "cancelled"] as const;

export const EXECUTION_COLUMNS: Column<ExecutionSummary>[] = [
  {
    name: "Workflow",
    cell: ({ id, workflow, version }) => (
      <a class="name" href={href("executions", id)}>
        {workflow} <span class="muted">v{version}</span>
      </a>
    ),
  },
  { name: "Status", cell: ({ status }) => <Status of={status} /> },
  { name: "Correlation", is: "minor", cell: ({ correlationId }) => <IdLink to="trace" id={correlationId} /> },
  {
    name: "Error",
    is: "wide minor",
    cell: ({ error }) => error && <span class="muted">{error.message}</span>,
  },
  { name: "Started", cell: ({ createdAt }) => <Time at={createdAt} /> },
  { name: "Took", is: "minor", cell: ({ createdAt, endedAt }) => <Elapsed from={createdAt} to={endedAt} /> },
];

export function ExecutionsPage(): VNode {
  const status = STATUSES.find((known) => known === param("status"));
  const [workflow, correlationId, parent] = ["workflow", "correlationId", "parent"].map(param);
  return (
    <Page title="Executions">
      <div class="filters">
        <Choices label="Status" name="status" options={["all", ...STATUSES]} usual="all" />
        <Filter name="workflow" label="Workflow" />
        <Filter name="correlationId" label="Correlation id" />
      </div>
      {parent && (
        <Notice tone="active">
          The children of <Id to="executions" value={parent} />{" "}
          <a href={hrefWith({ parent: null, cursor: null })}>Show all executions</a>
        </Notice>
      )}
      <List
        load={(page) => api.listExecutions({ query: { ...page, status, workflow, correlationId, parent } })}
        topics={["executions"]}
        filters={["status", "workflow", "correlationId", "parent"]}
        keyOf={({ id }) => id}
        columns={EXECUTION_COLUMNS}
        empty={{
          icon: "executions",
          title: "No executions yet",
          children: (
            <>
              <a href={href("workflows")}>Start a workflow</a>, and follow it here step by step.
            </>
          ),
        }}
      />
    </Page>
  );
}
