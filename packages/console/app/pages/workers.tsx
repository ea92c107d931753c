import type { VNode } from "preact";
import { api } from "../lib/api.ts";
import { count } from "../lib/format.ts";
import { href } from "../lib/router.ts";
import { Page } from "../ui/layout.tsx";
import { List } from "../ui/table.tsx";
import { Time } from "../ui/values.tsx";

export function WorkersPage(): VNode {
  return (
    <Page title="Workers" about="The processes that run workflows written in code.">
      <List
        load={(query) => api.listWorkers({ query })}
        topics={["workers", "executions"]}
        keyOf={({ id }) => id}
        columns={[
          { name: "Name", cell: ({ id, name }) => <b title={id}>{name}</b> },
          {
            name: "Workflows",
            is: "wide minor",
            cell: ({ workflows }) =>
              workflows.map((name, index) => [
                index > 0 && ", ",
                <a key={name} href={href("workflows", name)}>
                  {name}
                </a>,
              ]),
          },
          {
            name: "Holding",
            cell: ({ holding, concurrency }) => `${count(holding)} of ${count(concurrency)}`,
          },
          { name: "Seen", cell: ({ seenAt }) => <Time at={seenAt} /> },
        ]}
        empty={{
          icon: "workers",
          title: "No worker is connected",
          children: "Workflow files need none. Executions of workflows in code wait until one connects.",
          command: "waybill worker workflows/",
        }}
      />
    </Page>
  );
}
