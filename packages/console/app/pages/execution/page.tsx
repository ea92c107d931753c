import type { Execution } from "@waybill/client/generated";
import type { VNode } from "preact";
import { count } from "../../lib/format.ts";
import { useQuery } from "../../lib/query.ts";
import { href, param, select } from "../../lib/router.ts";
import { Diagram } from "../../ui/diagram.tsx";
import { Card, Choices, Facts, Loaded, Notice, Page } from "../../ui/layout.tsx";
import { Payload } from "../../ui/payload.tsx";
import { Table } from "../../ui/table.tsx";
import { Elapsed, ExactTime, Id, Status } from "../../ui/values.tsx";
import { Question } from "../tasks.tsx";
import { Controls } from "./controls.tsx";
import { type History, loadExecution, type Seen, type Step } from "./load.ts";
import { StepPanel, subjectOf } from "./step.tsx";

/** Forms for more than this many would bury the graph. */
const TASKS_SHOWN = 3;

export function ExecutionPage({ id }: { id: string }): VNode {
  const query = useQuery<Seen>((before) => loadExecution(id, before), ["executions"]);
  const execution = query.data?.execution;
  return (
    <Page
      title={execution?.workflow ?? "Execution"}
      under="executions"
      badge={execution && <Status of={execution.status} />}
      actions={execution && <Controls execution={execution} />}
    >
      <Loaded query={query}>{(seen) => <Body {...seen} />}</Loaded>
    </Page>
  );
}

function Body({ execution, svg, history, tasks }: Seen): VNode {
  const { id, steps, error } = execution;
  const selected = param("step") ?? mostTelling(execution)?.id;
  const view = param("view") ?? "graph";
  const show = (step: string): void => select({ step });
  return (
    <>
      {error && (
        <Notice tone={execution.status === "cancelled" ? "neutral" : "failed"}>
          <strong>{error.code}</strong> {error.message}
          {error.uncompensated?.[0] && ` These could not be undone: ${error.uncompensated.join(", ")}.`}
        </Notice>
      )}
      {execution.status === "paused" && <WhyPaused {...history} />}
      {execution.waitingForWorker && (
        <Notice>
          This is waiting for a worker that has its code. <a href={href("workers")}>See the workers</a>
        </Notice>
      )}
      <Card>
        <About {...execution} />
      </Card>
      <div class="split">
        <Card
          title="Steps"
          aside={<Choices label="View" name="view" options={["graph", "list", "history"]} usual="graph" />}
          flush
        >
          {view === "graph" && <Diagram svg={svg} selected={selected} onSelect={show} />}
          {view === "list" && <Steps steps={steps} selected={selected} onSelect={show} />}
          {view === "history" && <Entries {...history} />}
        </Card>
        <div class="stack">
          {tasks.slice(0, TASKS_SHOWN).map((task) => (
            <Card key={task.id} title={task.title} aside={<a href={href("tasks", task.id)}>Task</a>}>
              <Question task={task} />
            </Card>
          ))}
          {tasks.length > TASKS_SHOWN && (
            <a href={href("tasks", "", { execution: id })}>All the tasks of this execution</a>
          )}
          {selected && <StepPanel key={selected} execution={execution} stepId={selected} history={history} />}
          <Card title="Data">
            <Payload label="Input" value={execution.input} />
            <Payload label="Output" value={execution.output} />
            <Payload label="Error details" value={error?.details} />
            <details>
              <summary>Context</summary>
              <Payload label="Context" value={execution.context} />
            </details>
          </Card>
        </div>
      </div>
    </>
  );
}

/** Waybill pauses one itself, as when its code no longer fits its history, and then the reason says what to mend. */
function WhyPaused({ entries, isCut }: History): VNode | null {
  const pause = entries.findLast(({ type }) => type === "execution.paused");
  if (!pause || isCut) return null;
  const { reason } = pause.data;
  return (
    <Notice>
      <strong>Paused by {pause.actor}</strong> {typeof reason === "string" && reason}
    </Notice>
  );
}

/** The step that somebody who opens the page has most likely come for. */
function mostTelling({ steps, error }: Execution): Step | undefined {
  return (
    steps.find(({ id }) => id === error?.stepId) ??
    steps.findLast(({ startedAt, endedAt }) => startedAt && !endedAt) ??
    steps.findLast(({ startedAt }) => startedAt)
  );
}

function About(execution: Execution): VNode {
  const { id, workflow, version, parent, trigger, ending, createdAt, endedAt, startAt, deadline } = execution;
  return (
    <Facts
      of={{
        Workflow: (
          <a href={href("workflows", workflow, { version })}>
            {workflow} v{version}
          </a>
        ),
        Execution: <Id value={id} />,
        Correlation: execution.correlationId !== id && <Id to="trace" value={execution.correlationId} />,
        Started: <ExactTime at={createdAt} />,
        [endedAt ? "Took" : "So far"]: <Elapsed from={createdAt} to={endedAt} />,
        Parent: parent && <Id to="executions" value={parent.executionId} />,
        Children: execution.steps.some((step) => step.workflow) && (
          <a href={href("executions", "", { parent: id })}>List them</a>
        ),
        Trigger: trigger?.type,
        Worker: execution.worker && <a href={href("workers")}>{execution.worker.name}</a>,
        "Concurrency key": execution.concurrencyKey,
        "Due to start": startAt && <ExactTime at={startAt} />,
        Deadline: !endedAt && deadline && <ExactTime at={deadline} />,
        "Ending as": !endedAt && ending,
      }}
    />
  );
}

function Steps({
  steps,
  selected,
  onSelect,
}: {
  steps: Step[];
  selected?: string;
  onSelect(id: string): void;
}): VNode {
  return (
    <Table
      rows={steps}
      keyOf={({ id }) => id}
      selected={selected}
      columns={[
        {
          name: "Step",
          cell: ({ id }) => (
            <button type="button" class="link opens name" onClick={() => onSelect(id)}>
              {id}
            </button>
          ),
        },
        { name: "Does", is: "wide minor", cell: (step) => <span class="muted">{subjectOf(step)}</span> },
        { name: "Status", cell: ({ status }) => <Status of={status} /> },
        { name: "Attempts", is: "minor", cell: ({ attempts }) => attempts },
        { name: "Took", cell: ({ startedAt, endedAt }) => <Elapsed from={startedAt} to={endedAt} /> },
      ]}
    />
  );
}

function Entries({ entries, isCut }: History): VNode {
  return (
    <>
      {isCut && <Notice>These are the first {count(entries.length)} entries.</Notice>}
      <Table
        rows={entries}
        keyOf={({ seq }) => seq}
        columns={[
          { name: "#", is: "minor", cell: ({ seq }) => <span class="muted">{seq}</span> },
          {
            name: "Entry",
            is: "wide",
            cell: (entry) => <Entry {...entry} />,
          },
          { name: "By", is: "minor", cell: ({ actor }) => actor },
          { name: "After", cell: ({ time }) => <Elapsed from={entries[0]?.time ?? time} to={time} /> },
        ]}
      />
    </>
  );
}

function Entry({ type, stepId, time, data }: History["entries"][number]): VNode {
  return (
    <details>
      <summary>
        {type} <span class="muted">{stepId}</span>
      </summary>
      <Payload label={time} value={data} />
    </details>
  );
}
