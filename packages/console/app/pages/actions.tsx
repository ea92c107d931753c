import type { VNode } from "preact";
import { slotsOf } from "../forms/schema.ts";
import { api } from "../lib/api.ts";
import { useQuery } from "../lib/query.ts";
import { href } from "../lib/router.ts";
import { tenant } from "../lib/session.ts";
import { Card, Facts, Loaded, Notice, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { List } from "../ui/table.tsx";
import { Id, Status } from "../ui/values.tsx";

export function ActionsPage(): VNode {
  return (
    <Page title="Actions" about="What this executor can do.">
      <List
        load={({ cursor }) => api.listActions({ query: { cursor, limit: 200 } })}
        topics={[]}
        keyOf={({ name }) => name}
        columns={[
          {
            name: "Name",
            cell: ({ name }) => (
              <a class="name" href={href("actions", name)}>
                {name}
              </a>
            ),
          },
          { name: "Status", cell: ({ enabled }) => <Status of={enabled ? "enabled" : "off"} /> },
          {
            name: "Description",
            is: "wide minor",
            cell: ({ description }) => <span class="muted">{description}</span>,
          },
        ]}
        empty={{ icon: "actions", title: "No actions" }}
      />
    </Page>
  );
}

export function ActionPage({ id: name }: { id: string }): VNode {
  const query = useQuery(() => api.getAction({ name }), []);
  const { data } = query;
  return (
    <Page
      title={name}
      under="actions"
      badge={data && <Status of={data.enabled ? "enabled" : "off"} />}
      about={data?.description}
    >
      <Loaded query={query}>
        {(action) => (
          <>
            {action.disabledBecause && <Notice>{action.disabledBecause}</Notice>}
            <Card>
              <Facts
                of={{
                  Target: <Id value={`trn:openact:${tenant()}:action/${name.replaceAll(".", "/")}`} />,
                  Version: action.version,
                  Idempotent: action.idempotent ? "yes" : "no",
                  Scopes: action.scopes.join(", "),
                }}
              />
            </Card>
            <div class="split">
              <Shape title="Input" schema={action.inputSchema} />
              <Shape title="Output" schema={action.outputSchema} />
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Shape({ title, schema }: { title: string; schema: object }): VNode {
  const slots = slotsOf(schema);
  return (
    <Card title={title}>
      {slots.length > 0 && (
        <ul class="keys">
          {slots.map(({ pointer, keys, type, isRequired, help }) => (
            <li key={pointer}>
              <code>{keys.join(".")}</code>
              <p>
                <small class="muted">
                  {type}
                  {isRequired && ", required"}
                </small>
                {help}
              </p>
            </li>
          ))}
        </ul>
      )}
      <details open={slots.length === 0}>
        <summary>JSON Schema</summary>
        <Payload label={`${title} schema`} value={schema} />
      </details>
    </Card>
  );
}
