import type { NewSchedule, Schedule } from "@waybill/client/generated";
import type { VNode } from "preact";
import { Act, Ask } from "../forms/buttons.tsx";
import { type Entered, Input } from "../forms/form.tsx";
import { ValueInput } from "../forms/value-input.tsx";
import { api } from "../lib/api.ts";
import { useQuery } from "../lib/query.ts";
import { go, href } from "../lib/router.ts";
import { Card, Facts, Loaded, Notice, Page } from "../ui/layout.tsx";
import { Payload } from "../ui/payload.tsx";
import { List } from "../ui/table.tsx";
import { ExactTime, Id, Status, Time } from "../ui/values.tsx";

const scope = "schedules:write";
const OVERLAPS = ["skip", "queue", "allow"] as const;
const MISSED = ["last", "none", "all"] as const;

export function SchedulesPage(): VNode {
  const create = (
    <Ask
      {...{ scope, label: "New schedule", title: "New schedule", submit: "Create it", done: "Created" }}
      primary
      onSubmit={async (entered) => {
        const body = { ...timingOf(entered), workflow: entered.text("workflow") ?? "" };
        go(href("schedules", (await api.createSchedule({ body })).id));
      }}
    >
      <Input label="Workflow" name="workflow" isRequired />
      <TimingFields />
    </Ask>
  );
  return (
    <Page title="Schedules" actions={create}>
      <List
        load={(query) => api.listSchedules({ query })}
        topics={["schedules"]}
        keyOf={({ id }) => id}
        columns={[
          {
            name: "Workflow",
            cell: ({ id, workflow }) => (
              <a class="name" href={href("schedules", id)}>
                {workflow}
              </a>
            ),
          },
          { name: "Status", cell: ({ paused }) => <Status of={paused ? "paused" : "active"} /> },
          {
            name: "When",
            is: "wide minor",
            cell: ({ cron, timezone, lastError }) => (
              <>
                <code>{cron}</code> <span class="muted">{timezone}</span>{" "}
                <span class="wrong">{lastError}</span>
              </>
            ),
          },
          { name: "Last", is: "minor", cell: ({ lastFiredAt }) => <Time at={lastFiredAt} /> },
          {
            name: "Next",
            cell: ({ nextFireTimes, paused }) => <Time at={paused ? null : nextFireTimes[0]} />,
          },
        ]}
        empty={{
          icon: "schedules",
          title: "No schedules yet",
          children: "Create one here, or give a workflow's file a trigger.",
          command: 'triggers: [{ cron: "0 7 * * *" }]',
        }}
      />
    </Page>
  );
}

export function SchedulePage({ id }: { id: string }): VNode {
  const query = useQuery(() => api.getSchedule({ id }), ["schedules"]);
  const { data } = query;
  return (
    <Page
      title={data?.workflow ?? "Schedule"}
      under="schedules"
      badge={data && <Status of={data.paused ? "paused" : "active"} />}
      about={
        data?.source === "file" &&
        "This is a trigger of the workflow. To change or remove it, change the workflow."
      }
      actions={data && <Controls {...data} />}
    >
      <Loaded query={query}>
        {(schedule) => (
          <>
            {schedule.lastError && <Notice tone="failed">{schedule.lastError}</Notice>}
            <div class="split">
              <Card title="Schedule">
                <Facts
                  of={{
                    Workflow: (
                      <a href={href("workflows", schedule.workflow, { version: schedule.version })}>
                        {schedule.workflow}
                      </a>
                    ),
                    Version: schedule.version ?? "the latest",
                    Cron: <code>{schedule.cron}</code>,
                    "Time zone": schedule.timezone,
                    Overlap: schedule.overlap,
                    Missed: schedule.missed,
                    Backlog: schedule.backlog,
                    Id: <Id value={id} />,
                    "Last fired": schedule.lastFiredAt && <ExactTime at={schedule.lastFiredAt} />,
                    "Last execution": schedule.lastExecutionId && (
                      <Id to="executions" value={schedule.lastExecutionId} />
                    ),
                  }}
                />
                <Payload label="Input" value={schedule.input} />
              </Card>
              <Card title="Next times">
                {schedule.nextFireTimes.map((time) => (
                  <ExactTime key={time} at={time} />
                ))}
                {schedule.nextFireTimes.length === 0 && <p class="muted">None.</p>}
              </Card>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Controls(schedule: Schedule): VNode {
  const { id, paused, source } = schedule;
  return (
    <>
      <Act
        scope={scope}
        {...(paused
          ? { label: "Resume", done: "Resumed", primary: true, run: () => api.resumeSchedule({ id }) }
          : { label: "Pause", done: "Paused", run: () => api.pauseSchedule({ id }) })}
      />
      {source === "api" && (
        <>
          <Ask
            {...{ scope, label: "Edit", title: "Edit the schedule", submit: "Save", done: "Saved" }}
            onSubmit={(entered) => api.changeSchedule({ id, body: timingOf(entered) })}
          >
            <TimingFields {...schedule} />
          </Ask>
          <Ask
            {...{
              scope,
              label: "Delete",
              title: "Delete this schedule?",
              submit: "Delete the schedule",
              done: "Deleted",
            }}
            danger
            onSubmit={() => api.deleteSchedule({ id }).then(() => go(href("schedules")))}
          >
            <p>It fires no more. Executions that it has started go on.</p>
          </Ask>
        </>
      )}
    </>
  );
}

function TimingFields({ cron, timezone, overlap, missed, input }: Partial<Schedule>): VNode {
  return (
    <>
      <Input label="Cron" name="cron" initial={cron} placeholder="0 7 * * 1-5" isRequired />
      <Input label="Time zone" name="timezone" initial={timezone ?? "UTC"} isRequired />
      <Input
        label="If the last execution is still going"
        name="overlap"
        initial={overlap}
        options={OVERLAPS}
      />
      <Input label="Times to make up after an outage" name="missed" initial={missed} options={MISSED} />
      <ValueInput label="Input" name="input" initial={input} />
    </>
  );
}

function timingOf({ text, json }: Entered): Omit<NewSchedule, "workflow"> {
  return {
    cron: text("cron") ?? "",
    timezone: text("timezone"),
    overlap: OVERLAPS.find((known) => known === text("overlap")),
    missed: MISSED.find((known) => known === text("missed")),
    input: json("input") ?? {},
  };
}
