import type { NewSubscription, Subscription } from "@waybill/client/generated";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Act, Ask, Dialog } from "../forms/buttons.tsx";
import { type Entered, Input } from "../forms/form.tsx";
import { api } from "../lib/api.ts";
import { count, plural } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { go, href, param } from "../lib/router.ts";
import { Card, Choices, Facts, Loaded, Notice, Page } from "../ui/layout.tsx";
import { List } from "../ui/table.tsx";
import { ExactTime, Id, Status } from "../ui/values.tsx";
import { DELIVERY_STATUSES, useDeliveryColumns } from "./deliveries.tsx";

const scope = "subscriptions:write";
const FORMATS = ["envelope", "cloudevents"] as const;

export function SubscriptionsPage(): VNode {
  const [secret, setSecret] = useState<string>();
  const create = (
    <Ask
      {...{
        scope,
        label: "New subscription",
        title: "New subscription",
        submit: "Create it",
        done: "Created",
      }}
      primary
      onSubmit={async (entered) =>
        setSecret((await api.createSubscription({ body: bodyOf(entered) })).secret)
      }
    >
      <Fields />
    </Ask>
  );
  return (
    <Page title="Subscriptions" actions={create}>
      {secret && <Secret secret={secret} onClose={() => setSecret(undefined)} />}
      <List
        load={(query) => api.listSubscriptions({ query })}
        topics={["subscriptions"]}
        keyOf={({ id }) => id}
        columns={[
          {
            name: "Partner",
            is: "wide",
            cell: ({ id, url, description }) => (
              <a class="name two-lines" href={href("subscriptions", id)}>
                {description ?? url}
                {description && <small class="muted">{url}</small>}
              </a>
            ),
          },
          { name: "Status", cell: ({ paused }) => <Status of={paused ? "paused" : "active"} /> },
          {
            name: "Types",
            is: "minor",
            cell: ({ types }) => <span class="id">{types.join(", ") || "*"}</span>,
          },
          { name: "Format", is: "minor", cell: ({ format }) => format },
          { name: "Backlog", is: "minor", cell: ({ backlog }) => count(backlog) },
        ]}
        empty={{
          icon: "subscriptions",
          title: "No subscriptions yet",
          children:
            "A subscription posts this tenant's events to a partner's URL, signed, and retries those that fail.",
        }}
      />
    </Page>
  );
}

export function SubscriptionPage({ id }: { id: string }): VNode {
  const query = useQuery(() => api.getSubscription({ id }), ["subscriptions", "executions"], {
    restMs: 1000,
  });
  const status = DELIVERY_STATUSES.find((known) => known === param("status"));
  const columns = useDeliveryColumns();
  const { data } = query;
  return (
    <Page
      title={data?.description ?? "Subscription"}
      under="subscriptions"
      badge={data && <Status of={data.paused ? "paused" : "active"} />}
      actions={data && <Controls {...data} />}
    >
      <Loaded query={query}>
        {({ url, types, format, backlog, createdAt, overlapEndsAt, gone }) => (
          <>
            {gone && (
              <Notice>
                It was paused because the partner answered 410 Gone. Its events are kept for a resume.
              </Notice>
            )}
            <Card>
              <Facts
                of={{
                  URL: <Id value={url} />,
                  Types: <code>{types.join(", ") || "*"}</code>,
                  Format: format,
                  Backlog: plural(backlog, "event"),
                  Id: <Id value={id} />,
                  Created: <ExactTime at={createdAt} />,
                  "Old secret ends": overlapEndsAt && <ExactTime at={overlapEndsAt} />,
                }}
              />
            </Card>
            <List
              title="Deliveries"
              aside={
                <Choices label="Status" name="status" options={["all", ...DELIVERY_STATUSES]} usual="all" />
              }
              load={(page) => api.listDeliveries({ query: { ...page, status, subscriptionId: id } })}
              topics={["deliveries"]}
              filters={["status"]}
              keyOf={(delivery) => delivery.id}
              columns={columns}
              empty={{
                icon: "deliveries",
                title: "Nothing has been sent yet",
                children: "Replay sends events from the past.",
              }}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Controls(subscription: Subscription): VNode {
  const { id, paused } = subscription;
  const [secret, setSecret] = useState<string>();
  return (
    <>
      {secret && <Secret secret={secret} onClose={() => setSecret(undefined)} />}
      <Act
        scope={scope}
        {...(paused
          ? { label: "Resume", done: "Resumed", primary: true, run: () => api.resumeSubscription({ id }) }
          : { label: "Pause", done: "Paused", run: () => api.pauseSubscription({ id }) })}
      />
      {!paused && (
        <Act
          scope={scope}
          label="Retry now"
          done="Sending what waits"
          run={() => api.resumeSubscription({ id })}
        />
      )}
      <Ask
        {...{ scope, label: "Edit", title: "Edit the subscription", submit: "Save", done: "Saved" }}
        onSubmit={(entered) => api.changeSubscription({ id, body: bodyOf(entered) })}
      >
        <Fields {...subscription} />
      </Ask>
      <Ask
        {...{
          scope,
          label: "Redrive dead",
          title: "Redrive its dead deliveries?",
          submit: "Redrive them",
          done: "Redriven",
        }}
        onSubmit={() => api.redriveDeliveries({ body: { subscriptionId: id } })}
      >
        <p>Each gets a new round of attempts.</p>
      </Ask>
      <Ask
        {...{
          scope,
          label: "Replay",
          title: "Send events once more?",
          submit: "Replay them",
          done: "Replaying",
        }}
        onSubmit={({ text }) => {
          const since = text("since");
          return api.replaySubscription({ id, body: since === "oldest" ? { after: since } : { since } });
        }}
      >
        <Input
          {...{ label: "Since", name: "since", help: 'A time, or "oldest" for all that the feed still has.' }}
          initial={new Date(Date.now() - 3_600_000).toISOString().replace(/\.\d+/, "")}
          isRequired
        />
      </Ask>
      <Ask
        {...{
          scope,
          label: "Rotate secret",
          title: "Rotate the secret?",
          submit: "Rotate it",
          done: "Rotated",
        }}
        danger
        onSubmit={async ({ text }) =>
          setSecret((await api.rotateSubscriptionSecret({ id, body: { overlap: text("overlap") } })).secret)
        }
      >
        <Input
          label="Overlap"
          name="overlap"
          initial="24h"
          help="How long the old secret signs too. After a leak, 0s."
        />
      </Ask>
      <Ask
        {...{
          scope,
          label: "Delete",
          title: "Delete this subscription?",
          submit: "Delete the subscription",
          done: "Deleted",
        }}
        danger
        onSubmit={() => api.deleteSubscription({ id }).then(() => go(href("subscriptions")))}
      >
        <p>Its pending and dead deliveries are withdrawn. This cannot be undone.</p>
      </Ask>
    </>
  );
}

function Fields({ url, types, format, description }: Partial<Subscription>): VNode {
  return (
    <>
      <Input label="URL" name="url" initial={url} placeholder="https://partner.example/events" isRequired />
      <Input
        label="Types"
        name="types"
        initial={types?.join(", ")}
        help="Such as waybill.execution.*, with commas between. Empty for every event."
      />
      <Input label="Format" name="format" initial={format} options={FORMATS} />
      <Input label="Description" name="description" initial={description} />
    </>
  );
}

function bodyOf({ text }: Entered): NewSubscription {
  return {
    url: text("url") ?? "",
    types: text("types")?.match(/[^\s,]+/g) ?? [],
    format: FORMATS.find((known) => known === text("format")),
    description: text("description") ?? null,
  };
}

function Secret({ secret, onClose }: { secret: string; onClose(): void }): VNode {
  return (
    <Dialog title="The signing secret" onClose={onClose}>
      {(close) => (
        <div class="form">
          <p>Give this to the partner. It is not shown again.</p>
          <Id value={secret} />
          <div class="buttons">
            <button type="button" class="primary" onClick={close}>
              I have copied it
            </button>
          </div>
        </div>
      )}
    </Dialog>
  );
}
