import type { Timeline } from "@waybill/client/generated";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Section } from "../../contract.ts";
import { api, Refusal } from "../lib/api.ts";
import { count, duration, plural, shortIds } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { href, hrefWith, param, select } from "../lib/router.ts";
import { hosts, session, tenant } from "../lib/session.ts";
import { useStore } from "../lib/store.ts";
import { Card, Choices, Empty, Facts, Loaded, Notice, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { clock, ExactTime, Id, Status } from "../ui/values.tsx";
import { Redrive } from "./deliveries.tsx";

type Item = Timeline["items"][number];

/** The times at the two edges of the waterfall. */
interface Scale {
  start: number;
  length: number;
}

const MOST_ITEMS = 10_000;
const DEEPEST_INDENT = 12;

export function SearchPage(): VNode {
  return (
    <Page title="Trace">
      <Empty icon="search" title="One id, one timeline">
        Press / and paste a correlation id, or the id of a trace, execution, task, command, run, event or
        delivery.
      </Empty>
    </Page>
  );
}

export function TracePage({ id }: { id: string }): VNode {
  const limit = param("whole") ? MOST_ITEMS : undefined;
  // The heartbeats and deliveries of an executor that is apart give no hints here.
  const pollMs = hosts("executor") ? undefined : 5000;
  const query = useQuery(() => find(id, limit), ["executions", "runs", "deliveries"], {
    key: `${limit}`,
    restMs: 1000,
    pollMs,
  });
  return (
    <Page
      title={query.data?.correlationId ?? id}
      about={query.data?.tenant === tenant() && <Summary {...query.data} />}
      actions={
        query.data?.tenant === tenant() && (
          <Choices label="Rows" name="show" options={["everything", "problems"]} usual="everything" />
        )
      }
    >
      <Loaded query={query}>
        {(timeline) =>
          timeline.tenant !== tenant() ? (
            <Empty icon="search" title={`This id is in tenant ${timeline.tenant}`}>
              <a href={href("trace", id, { tenant: timeline.tenant })}>Open it there</a>
            </Empty>
          ) : (
            <>
              {timeline.warnings.map((warning) => (
                <Notice key={warning}>{warning}</Notice>
              ))}
              {timeline.truncated && (
                <Notice>
                  These are only the oldest {count(timeline.items.length)} rows.{" "}
                  {!limit && <a href={hrefWith({ whole: "1" })}>Load more</a>}
                </Notice>
              )}
              <Waterfall items={timeline.items} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

/** One who may choose a tenant may have chosen the wrong one. */
async function find(id: string, limit: number | undefined): Promise<Timeline> {
  try {
    return await api.getCorrelation({ id, query: { limit } });
  } catch (error) {
    if (Refusal.from(error).code !== "NOT_FOUND" || session.get()?.caller?.tenant) throw error;
    return api.getCorrelation({ id, query: { limit: 1 }, headers: { "x-tenant": "" } });
  }
}

function Summary({ items }: Timeline): VNode | null {
  const failed = items.filter(({ tone }) => tone === "failed").length;
  if (!items[0]) return null;
  return (
    <>
      {plural(items.length, "record")}
      {failed > 0 && `, ${count(failed)} failed`}, from <ExactTime at={items[0].startedAt} />
    </>
  );
}

function Waterfall({ items }: { items: Item[] }): VNode {
  const rows = param("show") === "problems" ? problemsOf(items) : items;
  const start = Math.min(...items.map(({ startedAt }) => Date.parse(startedAt)));
  // Scaled to the last thing that happened, or one that waits for days would squeeze the rest into a line.
  const last = Math.max(...items.map(({ startedAt, endedAt }) => Date.parse(endedAt ?? startedAt)));
  const length = Math.max(4, last - start) * (items.some(({ endedAt }) => endedAt === null) ? 1.15 : 1);
  if (rows.length === 0)
    return (
      <Empty
        icon="search"
        title={items.length > 0 ? "Nothing has failed, and nothing is open" : "Nothing to show"}
      />
    );
  return (
    <Card flush>
      <div class="waterfall">
        <div class="span head" aria-hidden="true">
          <span>Record</span>
          <span>Status</span>
          <span class="number">Took</span>
          <span class="ticks">
            {[0, 1, 2, 3].map((quarter) => (
              <span key={quarter}>+{duration((length * quarter) / 4)}</span>
            ))}
          </span>
        </div>
        <ol aria-label="Timeline">
          {rows.map((item) => (
            <Row key={item.id} item={item} start={start} length={length} isOpen={param("item") === item.id} />
          ))}
        </ol>
      </div>
    </Card>
  );
}

/** What has failed or is still open, under its ancestors. */
function problemsOf(items: Item[]): Item[] {
  const wanted = new Set<string | null>();
  for (const { id, parentId, tone } of items.toReversed())
    if (tone === "failed" || tone === "active" || wanted.has(id)) wanted.add(id).add(parentId);
  return items.filter(({ id }) => wanted.has(id));
}

function Row({ item, start, length, isOpen }: Scale & { item: Item; isOpen: boolean }): VNode {
  const { kind, name, tone, error, endedAt } = item;
  const isAttempt = kind === "delivery-attempt";
  const began = Date.parse(item.startedAt);
  const took = endedAt === null ? null : Date.parse(endedAt) - began;
  const percent = (ms: number): string => `${(100 * ms) / length}%`;
  const shape = took === null ? "bar open" : took === 0 ? "instant" : "bar";
  return (
    <li>
      <button
        type="button"
        class="span"
        aria-expanded={isOpen}
        onClick={() => select({ item: isOpen ? null : item.id })}
      >
        <span class="what" style={{ "--depth": Math.min(item.depth, DEEPEST_INDENT) }} title={name}>
          <span class={`kind of-${item.service}`}>{isAttempt ? "attempt" : kind}</span>{" "}
          {isAttempt ? (error ?? (name !== "attempt" && name)) : shortIds(name)}
          {error && !isAttempt && <small>{error}</small>}
        </span>
        <Status of={item.status} tone={tone} />
        <span class="number muted">
          {took === null ? <Since time={began} /> : took > 0 && duration(took)}
        </span>
        <span class="track">
          <span
            class={`${shape} tone-${tone} of-${item.service}`}
            style={{
              left: percent(began - start),
              width: took === 0 ? "" : percent(took ?? start + length - began),
            }}
          />
        </span>
      </button>
      {isOpen && <Details item={item} start={start} />}
    </li>
  );
}

function Since({ time }: { time: number }): VNode {
  return <>{duration(Math.floor((useStore(clock) - time) / 1000) * 1000)}…</>;
}

function Details({ item, start }: { item: Item; start: number }): VNode {
  const id = (value: string | undefined, to?: Section, service?: string): VNode | undefined =>
    value === undefined ? undefined : <Id value={value} to={service && hosts(service) ? to : undefined} />;
  const { executionId, stepId, deliveryId } = item;
  const isDead = item.kind === "delivery" && item.status === "dead";
  const panel = useRef<HTMLDivElement>(null);
  useEffect(() => void panel.current?.parentElement?.scrollIntoView({ block: "nearest" }), []);
  return (
    <div class="details" ref={panel}>
      <div class="stack">
        {item.error && <Notice tone="failed">{item.error}</Notice>}
        <Facts
          of={{
            Service: item.service,
            Began: `${item.startedAt} (+${duration(Date.parse(item.startedAt) - start)})`,
            Ended: item.endedAt !== item.startedAt && item.endedAt,
            Execution: id(executionId, "executions", "orchestrator"),
            Step: stepId && executionId && (
              <a href={href("executions", executionId, { step: stepId })}>{stepId}</a>
            ),
            Task: id(item.taskId, "tasks", "orchestrator"),
            Command: id(item.commandId),
            Run: id(item.runId, "runs", "executor"),
            Event: id(item.eventId),
            Delivery: id(deliveryId, "deliveries", item.service),
          }}
        />
        {isDead && deliveryId && (
          <div class="buttons">
            {hosts(item.service) ? (
              <Redrive id={deliveryId} />
            ) : (
              `Redrive it in the ${item.service}'s console.`
            )}
          </div>
        )}
      </div>
      <div class="stack">
        {item.clipped && (
          <Notice>This is too long to show whole. The record's own page has all of it.</Notice>
        )}
        <Payload label="Envelope" value={item.envelope} />
        <Payload label="Data" value={item.data} />
      </div>
    </div>
  );
}
