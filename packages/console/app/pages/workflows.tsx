import type { RegisteredWorkflow } from "@waybill/client/generated";
import type { VNode } from "preact";
import { Form, Input } from "../forms/form.tsx";
import { ValueInput } from "../forms/value-input.tsx";
import { api } from "../lib/api.ts";
import { useQuery } from "../lib/query.ts";
import { go, href, hrefWith, param } from "../lib/router.ts";
import { can } from "../lib/session.ts";
import { Diagram } from "../ui/diagram.tsx";
import { Card, Choices, Empty, Loaded, Page } from "../ui/layout.tsx";
import { Code, Payload } from "../ui/payload.tsx";
import { List } from "../ui/table.tsx";
import { toast } from "../ui/toast.tsx";
import { Status, Time } from "../ui/values.tsx";
import { EXECUTION_COLUMNS } from "./executions.tsx";

export function WorkflowsPage(): VNode {
  return (
    <Page title="Workflows">
      <List
        load={(query) => api.listWorkflows({ query })}
        topics={["workflows"]}
        keyOf={({ name }) => name}
        columns={[
          {
            name: "Name",
            cell: ({ name }) => (
              <a class="name" href={href("workflows", name)}>
                {name}
              </a>
            ),
          },
          { name: "Version", cell: ({ version }) => version },
          { name: "Kind", cell: ({ kind }) => kind },
          {
            name: "Description",
            is: "wide minor",
            cell: ({ description }) => <span class="muted">{description}</span>,
          },
          { name: "Registered", is: "minor", cell: ({ createdAt }) => <Time at={createdAt} /> },
        ]}
        empty={{
          icon: "workflows",
          title: "No workflows yet",
          children: "Register a file, start the server with --workflows FOLDER, or connect a worker.",
          command: "waybill workflows register hello.yaml",
        }}
      />
    </Page>
  );
}

export function WorkflowPage({ id: name }: { id: string }): VNode {
  const version = param("version");
  const query = useQuery(() => api.getWorkflow({ name, query: { version } }), ["workflows"], {
    key: version,
  });
  const workflow = query.data;
  const origin = workflow?.kind === "code" ? "code" : workflow?.format !== "waybill" && workflow?.format;
  return (
    <Page
      title={name}
      under="workflows"
      badge={origin && <Status of={origin} />}
      about={workflow?.description}
      actions={workflow && <Versions {...workflow} />}
    >
      <Loaded query={query}>
        {(shown) => (
          <>
            <div class="split">
              <Definition {...shown} />
              <Card title="Start">
                <StartForm key={shown.version} {...shown} />
              </Card>
            </div>
            {can("executions:read") && (
              <List
                title="Executions"
                aside={<a href={href("executions", "", { workflow: name })}>Filter them</a>}
                load={(page) => api.listExecutions({ query: { ...page, limit: 10, workflow: name } })}
                topics={["executions"]}
                keyOf={({ id }) => id}
                columns={EXECUTION_COLUMNS}
                empty={{ icon: "executions", title: "It has not been started yet" }}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Versions({ version, versions }: RegisteredWorkflow): VNode {
  return (
    <label class="check">
      Version
      <select
        value={version}
        onChange={({ currentTarget }) => go(hrefWith({ version: currentTarget.value }))}
      >
        {versions.map((each) => (
          <option key={each}>{each}</option>
        ))}
      </select>
    </label>
  );
}

function Definition({ name, version, kind, source, definition }: RegisteredWorkflow): VNode {
  const isGraph = param("view") !== "source";
  const views = <Choices label="View" name="view" options={["graph", "source"]} usual="graph" />;
  return (
    <Card title="Definition" aside={views} flush={isGraph}>
      {!isGraph &&
        (kind === "code" ? (
          <Payload label="Declaration" value={definition} />
        ) : (
          <Code label="File" text={source} />
        ))}
      {isGraph && kind === "file" && <Graph name={name} version={version} />}
      {isGraph && kind === "code" && (
        <Empty icon="workers" title="This workflow is code">
          Its steps are known only as <a href={href("workers")}>a worker</a> runs it. Each execution has its
          own graph.
        </Empty>
      )}
    </Card>
  );
}

function Graph({ name, version }: { name: string; version: string }): VNode {
  const load = async (): Promise<string> =>
    (await api.getWorkflowDiagram({ name, query: { version, format: "svg" } })).text();
  return <Loaded query={useQuery(load, [], { key: version })}>{(svg) => <Diagram svg={svg} />}</Loaded>;
}

function StartForm({ name, version, inputs }: RegisteredWorkflow): VNode {
  return (
    <Form
      submit="Start"
      scope="executions:write"
      onSubmit={async ({ text, json }) => {
        const body = { version, input: json("input"), correlationId: text("correlationId") };
        const { id } = await api.startExecution({ name, body });
        if (can("executions:read")) go(href("executions", id));
        else toast(`Started ${id}`);
      }}
    >
      <ValueInput label="Input" name="input" schema={inputs} />
      <Input
        label="Correlation id"
        name="correlationId"
        help="An id of your own to search by, such as an order's."
      />
    </Form>
  );
}
