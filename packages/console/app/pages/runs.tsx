import type { Run } from "@waybill/client/generated";
import type { VNode } from "preact";
import { Ask } from "../forms/buttons.tsx";
import { Input } from "../forms/form.tsx";
import { api } from "../lib/api.ts";
import { actionName } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { href, param } from "../lib/router.ts";
import { hosts } from "../lib/session.ts";
import { Card, Choices, Facts, Failure, Loaded, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { Filter, List } from "../ui/table.tsx";
import { Elapsed, ExactTime, Id, IdLink, Status, Time } from "../ui/values.tsx";

const STATUSES = ["running", "failed", "timed_out", "succeeded", "cancelled"] as const;

export function RunsPage(): VNode {
  const status = STATUSES.find((known) => known === param("status"));
  const correlationId = param("correlationId");
  return (
    <Page title="Runs">
      <div class="filters">
        <Choices label="Status" name="status" options={["all", ...STATUSES]} usual="all" />
        <Filter name="correlationId" label="Correlation id" />
      </div>
      <List
        load={(page) => api.listRuns({ query: { ...page, status, correlationId } })}
        topics={["runs"]}
        filters={["status", "correlationId"]}
        keyOf={({ runId }) => runId}
        columns={[
          {
            name: "Action",
            cell: ({ runId, target }) => (
              <a class="name" href={href("runs", runId)}>
                {actionName(target)}
              </a>
            ),
          },
          { name: "Status", cell: (run) => <Status of={run.status} /> },
          { name: "Correlation", is: "minor", cell: (run) => <IdLink to="trace" id={run.correlationId} /> },
          {
            name: "Phase or error",
            is: "wide minor",
            cell: (run) => <span class="muted">{noteOf(run)}</span>,
          },
          { name: "Started", cell: ({ createdAt }) => <Time at={createdAt} /> },
          {
            name: "Took",
            is: "minor",
            cell: ({ createdAt, endedAt }) => <Elapsed from={createdAt} to={endedAt} />,
          },
        ]}
        empty={{
          icon: "runs",
          title: "No runs yet",
          children: (
            <>
              Each command for <a href={href("actions")}>an action</a> makes one, with its input and its
              outcome.
            </>
          ),
        }}
      />
    </Page>
  );
}

function noteOf({ endedAt, phase, error }: Run): string {
  return endedAt ? String((error as { message?: unknown } | null)?.message ?? "") : phase;
}

/** The orchestrator labels its commands with the step that they are for. */
function stepLink({ labels }: Run): VNode | null {
  const { workflow, executionId, stepId } = labels ?? {};
  if (!hosts("orchestrator") || typeof executionId !== "string" || typeof stepId !== "string") return null;
  return (
    <a href={href("executions", executionId, { step: stepId })}>
      {typeof workflow === "string" ? `${workflow} › ${stepId}` : stepId}
    </a>
  );
}

export function RunPage({ id: runId }: { id: string }): VNode {
  const query = useQuery(() => api.getRun({ runId }), ["runs"]);
  const { data } = query;
  const actions = data && (
    <>
      <a class="button" href={href("trace", runId)}>
        Trace
      </a>
      {!data.endedAt && (
        <Ask
          {...{
            scope: "runs:write",
            label: "Cancel",
            title: "Cancel this run?",
            submit: "Cancel the run",
            done: "Cancelled",
          }}
          danger
          onSubmit={({ text }) => api.cancelRun({ runId, body: { reason: text("reason") } })}
        >
          <p>The action is told to stop, and whoever sent the command is told that it was cancelled.</p>
          <Input label="Reason" name="reason" />
        </Ask>
      )}
    </>
  );
  return (
    <Page
      title={data ? actionName(data.target) : "Run"}
      under="runs"
      badge={data && <Status of={data.status} />}
      actions={actions}
    >
      <Loaded query={query}>
        {(run) => (
          <>
            <Failure error={run.error} />
            <Card>
              <Facts
                of={{
                  Run: <Id value={runId} />,
                  Correlation: <Id to="trace" value={run.correlationId} />,
                  Step: stepLink(run),
                  Command: <Id value={run.commandId} />,
                  Source: <code>{run.source}</code>,
                  Started: <ExactTime at={run.createdAt} />,
                  [run.endedAt ? "Took" : "So far"]: <Elapsed from={run.createdAt} to={run.endedAt} />,
                  Phase: !run.endedAt && run.phase,
                  "Last heartbeat": !run.endedAt && <Time at={run.heartbeatAt} />,
                  Deadline: !run.endedAt && run.deadlineAt && <ExactTime at={run.deadlineAt} />,
                  "Idempotency key": run.idempotencyKey && <Id value={run.idempotencyKey} />,
                }}
              />
            </Card>
            <div class="split">
              <Card title="Command">
                {run.input === null && <p class="muted">It has no input.</p>}
                <Payload label="Input" value={run.input} />
                <Payload label="Labels" value={run.labels} />
              </Card>
              <Card title="Outcome">
                {run.result === null && run.error === null && (
                  <p class="muted">{run.endedAt ? "It gave no result." : "It has none yet."}</p>
                )}
                <Payload label="Result" value={run.result} />
                <Payload label="Error" value={run.error} />
                <Payload label="Progress" value={run.progress} />
                <Payload
                  label="Late reports, refused"
                  value={run.refusedCompletions?.[0] && run.refusedCompletions}
                />
              </Card>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
