import type { Execution, HistoryEntry } from "@waybill/client/generated";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { href, param, select } from "../../lib/router.ts";
import { hosts } from "../../lib/session.ts";
import { Card, Facts, Failure } from "../../ui/layout.tsx";
import { Payload } from "../../ui/payload.tsx";
import { Elapsed, Id, Status, Time } from "../../ui/values.tsx";
import { StepControls } from "./controls.tsx";
import { type History, isCode, type Step } from "./load.ts";

interface Attempt {
  number: number;
  startedAt: string;
  endedAt: string | null;
  status: string;
  error?: string;
}

const ATTEMPTS_SHOWN = 20;

const OUTCOMES: Record<string, string> = {
  "step.completed": "completed",
  "step.failed": "failed",
  "step.retrying": "failed",
  "step.fallback": "failed",
  "step.escalated": "escalated",
  "step.cancelled": "cancelled",
  "step.skipped": "skipped",
};

export function subjectOf({ action, workflow, signal, kind }: Step): string {
  return action ?? [kind, workflow ?? signal].join(" ").trim();
}

export function StepPanel({
  execution,
  stepId,
  history,
}: {
  execution: Execution;
  stepId: string;
  history: History;
}): VNode {
  const step = execution.steps.find(({ id }) => id === stepId);
  const anchor = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (param("step")) anchor.current?.scrollIntoView({ block: "nearest" });
  }, []);
  const attempts = attemptsOf(history.entries.filter((entry) => entry.stepId === stepId));
  // Until a step is chosen the panel follows the execution, which must not take away a form that is being filled in.
  const choose = (): void => void (param("step") ?? select({ step: stepId }));
  return (
    <div ref={anchor} onFocusIn={choose}>
      <Card title={`Step ${stepId}`} aside={step && <Status of={step.status} />}>
        {step ? <StepBody step={step} /> : <p class="muted">This step has not begun.</p>}
        {attempts.some(({ number, error }) => number > 1 || error) && (
          <ol class="attempts" aria-label="Attempts">
            {attempts.slice(-ATTEMPTS_SHOWN).map(({ number, status, error, startedAt, endedAt }) => (
              <li key={number}>
                <span>Attempt {number}</span>
                <Status of={status} />
                <span class="muted">{error}</span>
                <Elapsed from={startedAt} to={endedAt} />
              </li>
            ))}
          </ol>
        )}
        <StepControls {...{ execution, stepId, step }} isCode={isCode(history)} />
      </Card>
    </div>
  );
}

function StepBody({ step }: { step: Step }): VNode {
  const { runId, taskId, startedAt, endedAt, wakeAt, error } = step;
  const runs = step.workflow ? "executions" : hosts("executor") ? "runs" : "trace";
  return (
    <>
      <Failure error={error} />
      <Facts
        of={{
          Does: <code>{subjectOf(step)}</code>,
          Attempts: step.attempts,
          Started: startedAt && <Time at={startedAt} />,
          [endedAt ? "Took" : "So far"]: startedAt && <Elapsed from={startedAt} to={endedAt} />,
          [step.status === "retrying" ? "Next attempt" : "Wakes"]: wakeAt && !endedAt && <Time at={wakeAt} />,
          Task: taskId && <a href={href("tasks", taskId)}>Open it</a>,
          [step.workflow ? "Child" : "Run"]: runId && <Id to={runs} value={runId} />,
        }}
      />
      <Payload label="Input" value={step.input} />
      <Payload label="Output" value={step.output} />
      <Payload label="Error details" value={error?.details} />
    </>
  );
}

function attemptsOf(entries: HistoryEntry[]): Attempt[] {
  const attempts: Attempt[] = [];
  for (const { type, time, data } of entries) {
    const [last, status] = [attempts.at(-1), OUTCOMES[type]];
    if (type === "step.started")
      attempts.push({ number: attempts.length + 1, startedAt: time, endedAt: null, status: "running" });
    else if (last?.endedAt === null && status)
      Object.assign(last, {
        status,
        endedAt: time,
        error: (data.error as Step["error"] | undefined)?.message,
      });
  }
  return attempts;
}
