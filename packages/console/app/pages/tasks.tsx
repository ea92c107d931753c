import type { Task } from "@waybill/client/generated";
import type { VNode } from "preact";
import { Form, Input } from "../forms/form.tsx";
import { ValueInput } from "../forms/value-input.tsx";
import { api } from "../lib/api.ts";
import { useQuery } from "../lib/query.ts";
import { href, param } from "../lib/router.ts";
import { Card, Choices, Facts, Loaded, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { Filter, List } from "../ui/table.tsx";
import { toast } from "../ui/toast.tsx";
import { ExactTime, Id, None, Status, Time } from "../ui/values.tsx";

const STATUSES = ["pending", "resolved", "expired", "cancelled"] as const;

export function TasksPage(): VNode {
  const status = STATUSES.find((known) => known === (param("status") ?? "pending"));
  const [assignee, execution] = ["assignee", "execution"].map(param);
  return (
    <Page title="Tasks">
      <div class="filters">
        <Choices label="Status" name="status" options={[...STATUSES, "all"]} usual="pending" />
        <Filter name="assignee" label="Assignee" />
        <Filter name="execution" label="Execution id" />
      </div>
      <List
        load={(page) => api.listTasks({ query: { ...page, status, assignee, execution } })}
        topics={["tasks"]}
        filters={["status", "assignee", "execution"]}
        keyOf={({ id }) => id}
        columns={[
          {
            name: "Question",
            is: "wide",
            cell: ({ id, title }) => (
              <a class="name" href={href("tasks", id)}>
                {title}
              </a>
            ),
          },
          { name: "Status", is: "minor", cell: (task) => <Status of={task.status} /> },
          {
            name: "Workflow",
            is: "minor",
            cell: (task) => <a href={href("executions", task.executionId)}>{task.workflow}</a>,
          },
          {
            name: "Assignee",
            is: "minor",
            cell: (task) => task.assignee ?? <span class="muted">anyone</span>,
          },
          { name: "Asked", cell: ({ createdAt }) => <Time at={createdAt} /> },
          {
            name: "Expires",
            is: "minor",
            cell: ({ expiresAt, endedAt }) => (endedAt ? <None /> : <Time at={expiresAt} />),
          },
        ]}
        empty={{
          icon: "tasks",
          title: "Nothing waits for an answer",
          children: "When a workflow reaches a task step, or escalates a failure, its question arrives here.",
        }}
      />
    </Page>
  );
}

export function TaskPage({ id }: { id: string }): VNode {
  const query = useQuery(() => api.getTask({ id }), ["tasks"]);
  return (
    <Page
      title={query.data?.title ?? "Task"}
      under="tasks"
      badge={query.data && <Status of={query.data.status} />}
    >
      <Loaded query={query}>
        {(task) => (
          <div class="split">
            <Card title="Question">
              <Question task={task} />
            </Card>
            <Card title="About">
              <Facts
                of={{
                  Execution: (
                    <a href={href("executions", task.executionId, { step: task.stepId })}>
                      {task.workflow} › {task.stepId}
                    </a>
                  ),
                  Correlation: <Id to="trace" value={task.correlationId} />,
                  Assignee: task.assignee ?? "anyone",
                  Asked: <ExactTime at={task.createdAt} />,
                  Expires: !task.endedAt && task.expiresAt && <ExactTime at={task.expiresAt} />,
                  Ended: task.endedAt && <ExactTime at={task.endedAt} />,
                  Reminders: task.reminders || null,
                }}
              />
            </Card>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

export function Question({ task }: { task: Task }): VNode {
  const { description, data, answer, status } = task;
  return (
    <>
      {description && <p class="prose">{description}</p>}
      <Payload label="Details" value={data} />
      {status === "pending" && <AnswerForm {...task} />}
      {answer && (
        <Facts of={{ Choice: answer.choice, "Decided by": answer.decidedBy, Reason: answer.reason }} />
      )}
      <Payload label="Answer" value={answer?.data} />
      {status !== "pending" && !answer && <p class="muted">It ended with no answer.</p>}
    </>
  );
}

/** Options are radio buttons, because with a button for each, Enter in any field would choose the first. */
function AnswerForm({ id, options, form, purpose }: Task): VNode {
  return (
    <Form
      submit="Send the answer"
      scope="tasks:write"
      onSubmit={async ({ text, json }) => {
        const choice = options ? options[Number(text("option"))] : text("choice");
        await api.resolveTask({ id, body: { choice, data: json("data"), reason: text("reason") } });
        toast("Answered");
      }}
    >
      {options && (
        <fieldset class="options">
          <legend>Choice</legend>
          {options.map((option, index) => (
            <label key={option}>
              <input type="radio" name="option" value={index} required /> {option}
            </label>
          ))}
        </fieldset>
      )}
      {!options && !form && <Input label="Choice" name="choice" />}
      {(form || !options || purpose !== "step") && (
        <ValueInput
          label="Data"
          name="data"
          schema={form}
          help={purpose === "step" ? undefined : 'With "supply", this is the output of the step.'}
        />
      )}
      <Input label="Reason" name="reason" help="For the history." />
    </Form>
  );
}
