import type { Delivery } from "@waybill/client/generated";
import type { VNode } from "preact";
import { Act, Ask } from "../forms/buttons.tsx";
import { api } from "../lib/api.ts";
import { actionName, duration, shortIds } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { href, param } from "../lib/router.ts";
import { can, hosts, tenant } from "../lib/session.ts";
import { Card, Choices, Facts, Loaded, Notice, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { type Column, Filter, List, Table } from "../ui/table.tsx";
import { ExactTime, Id, IdLink, Status, Time } from "../ui/values.tsx";

export const DELIVERY_STATUSES = ["pending", "dead", "delivered", "withdrawn"] as const;

const SUBSCRIPTION = "subscription:";
const MOST_SUBSCRIPTIONS = 100;

/** The outbox has every delivery. A token that may handle only subscriptions has the partners' own routes. */
function partnersOnly(right: "read" | "write"): boolean {
  return !can(`outbox:${right}`) && can(`subscriptions:${right}`) && hosts("orchestrator");
}

function list(
  query: NonNullable<Parameters<typeof api.listOutbox>[0]>["query"],
): ReturnType<typeof api.listOutbox> {
  return partnersOnly("read") ? api.listDeliveries({ query }) : api.listOutbox({ query });
}

function writeScope(): string {
  return partnersOnly("write") ? "subscriptions:write" : "outbox:write";
}

export function Redrive({ id }: { id: string }): VNode {
  const run = (): Promise<unknown> =>
    partnersOnly("write") ? api.redriveDelivery({ id }) : api.redriveOutboxDelivery({ id });
  return <Act label="Redrive" scope={writeScope()} done="Redriven" run={run} />;
}

function nameOf({ kind, envelope }: Delivery): string {
  const { type, target } = (envelope ?? {}) as { type?: unknown; target?: unknown };
  if (typeof target === "string") return `${kind} ${actionName(target)}`;
  return typeof type === "string" ? type : kind;
}

/** Gives a destination as people know it: a partner by its description or its host, where the token may read those. */
function useDestinationNames(): (destination: string) => string {
  const { data = [] } = useQuery(
    async () =>
      hosts("orchestrator") && can("subscriptions:read")
        ? (await api.listSubscriptions({ query: { limit: MOST_SUBSCRIPTIONS } })).items
        : [],
    ["subscriptions"],
    { restMs: 5000 },
  );
  return (destination) => {
    const partner = data.find(({ id }) => SUBSCRIPTION + id === destination);
    return partner ? (partner.description ?? new URL(partner.url).host) : shortIds(destination);
  };
}

export function useDeliveryColumns(): Column<Delivery>[] {
  const destinationName = useDestinationNames();
  const cell = (delivery: Delivery): VNode => (
    <a class="name two-lines" href={href("deliveries", delivery.id)}>
      {nameOf(delivery)
        .split(/(?<=\.)/)
        .map((part) => [part, <wbr key={part} />])}
      <small class="muted">to {destinationName(delivery.destination)}</small>
    </a>
  );
  return [{ name: "Message", cell }, ...OTHER_COLUMNS];
}

const OTHER_COLUMNS: Column<Delivery>[] = [
  { name: "Correlation", is: "minor", cell: ({ correlationId }) => <IdLink to="trace" id={correlationId} /> },
  { name: "Last error", is: "wide minor", cell: ({ lastError }) => <span class="muted">{lastError}</span> },
  { name: "Attempts", is: "minor", cell: ({ attempts }) => attempts },
  { name: "Created", is: "minor", cell: ({ createdAt }) => <Time at={createdAt} /> },
  {
    name: "Status",
    cell: ({ id, status }) => (
      <span class="buttons">
        <Status of={status} />
        {status === "dead" && <Redrive id={id} />}
      </span>
    ),
  },
];

function apart(): string | false {
  return !hosts("executor") && "The executor has an outbox too, which is in its own console.";
}

export function DeliveriesPage(): VNode {
  const status = DELIVERY_STATUSES.find((known) => known === param("status"));
  const runId = param("runId");
  const columns = useDeliveryColumns();
  return (
    <Page title="Deliveries" about={apart()}>
      <div class="filters">
        <Choices label="Status" name="status" options={["all", ...DELIVERY_STATUSES]} usual="all" />
        <Filter name="runId" label="Run or execution id" />
      </div>
      <List
        load={(page) => list({ ...page, status, runId })}
        topics={["deliveries"]}
        filters={["status", "runId"]}
        keyOf={({ service, id }) => service + id}
        columns={columns}
        empty={{
          icon: "deliveries",
          title: "No deliveries yet",
          children: "Every command, event and partner's webhook is kept here, with each attempt to send it.",
        }}
      />
    </Page>
  );
}

export function DeadLettersPage(): VNode {
  const columns = useDeliveryColumns();
  const redriveAll = (
    <Ask
      {...{
        label: "Redrive all",
        title: "Redrive every dead letter?",
        submit: "Redrive them all",
        done: "Redriven",
      }}
      scope={writeScope()}
      onSubmit={() => (partnersOnly("write") ? api.redriveDeliveries() : api.redriveOutbox())}
    >
      <p>Each one of tenant "{tenant()}" gets a new round of attempts, also those on later pages.</p>
    </Ask>
  );
  return (
    <Page title="Dead letters" about={apart()} actions={redriveAll}>
      <List
        load={(page) => list({ ...page, status: "dead" })}
        topics={["deliveries"]}
        keyOf={({ service, id }) => service + id}
        columns={columns}
        empty={{
          icon: "deliveries",
          title: "No dead letters",
          children: "A message that has used up its attempts waits here until you redrive it.",
        }}
      />
    </Page>
  );
}

export function DeliveryPage({ id }: { id: string }): VNode {
  const load = (): Promise<Delivery> =>
    partnersOnly("read") ? api.getDelivery({ id }) : api.getOutboxDelivery({ id });
  const query = useQuery(load, ["deliveries"]);
  const { data } = query;
  return (
    <Page
      title={data ? nameOf(data) : "Delivery"}
      under="deliveries"
      badge={data && <Status of={data.status} />}
      actions={data?.status === "dead" && <Redrive id={id} />}
    >
      <Loaded query={query}>{(delivery) => <Body {...delivery} />}</Loaded>
    </Page>
  );
}

function Body(delivery: Delivery): VNode {
  const { destination, status, lastError, nextAttemptAt, log, envelope } = delivery;
  const to = useDestinationNames()(destination);
  return (
    <>
      {lastError && status !== "delivered" && <Notice tone="failed">{lastError}</Notice>}
      <Card>
        <Facts
          of={{
            Delivery: <Id value={delivery.id} />,
            From: delivery.service,
            To: destination.startsWith(SUBSCRIPTION) ? (
              <a href={href("subscriptions", destination.slice(SUBSCRIPTION.length))}>{to}</a>
            ) : (
              destination
            ),
            Correlation: <Id to="trace" value={delivery.correlationId} />,
            Created: <ExactTime at={delivery.createdAt} />,
            "Next attempt": nextAttemptAt && <ExactTime at={nextAttemptAt} />,
          }}
        />
      </Card>
      <div class="split">
        <Card title="Attempts" flush={log.length > 0}>
          {log.length === 0 ? (
            <p class="muted">None yet.</p>
          ) : (
            <Table
              rows={log}
              keyOf={(attempt) => log.indexOf(attempt)}
              columns={[
                { name: "When", cell: ({ at }) => <Time at={at} /> },
                { name: "Outcome", cell: ({ error }) => <Status of={error ? "failed" : "delivered"} /> },
                {
                  name: "Reply",
                  is: "wide",
                  cell: ({ error, status: code }) => (
                    <span title={error ?? ""}>{error ?? (code && `HTTP ${code}`)}</span>
                  ),
                },
                { name: "Took", is: "minor", cell: ({ durationMs }) => duration(durationMs) },
              ]}
            />
          )}
        </Card>
        <Card title="Message">
          {envelope === null && <p class="muted">It is not shown, since it may hold credentials.</p>}
          <Payload label="Envelope" value={envelope} />
        </Card>
      </div>
    </>
  );
}
