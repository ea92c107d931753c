import type { Execution } from "@waybill/client/generated";
import { isJsonObject } from "@waybill/protocol";
import type { VNode } from "preact";
import { Act, Ask } from "../../forms/buttons.tsx";
import { Check, Input } from "../../forms/form.tsx";
import { ValueInput } from "../../forms/value-input.tsx";
import { api } from "../../lib/api.ts";
import { href } from "../../lib/router.ts";
import { can } from "../../lib/session.ts";
import type { Step } from "./load.ts";

const scope = "executions:write";

/** Only the id of a nested step is a path. */
const NESTED = /\./;

const REASON = <Input label="Reason" name="reason" help="For the history." />;
const FORCE = (
  <Check name="force" label="Even if completed steps have been compensated. They do not run again." />
);

export function Controls({
  execution: { id, status, endedAt, correlationId },
}: {
  execution: Execution;
}): VNode {
  const isLive = endedAt === null;
  return (
    <>
      <a class="button" href={href("trace", correlationId)}>
        Trace
      </a>
      {(isLive || status === "failed") && (
        <Ask
          {...{
            scope,
            label: "Set context",
            title: "Set keys of the context",
            submit: "Set them",
            done: "Context set",
          }}
          onSubmit={({ json }) => {
            const body = json("keys");
            if (!isJsonObject(body)) throw new Error('Write a JSON object, such as {"rate": 3}.');
            return api.setContext({ id, body });
          }}
        >
          <ValueInput
            label="Keys"
            name="keys"
            help="These keys are replaced, and the others keep their values."
          />
        </Ask>
      )}
      {isLive && (
        <Act
          scope={scope}
          {...(status === "paused"
            ? { label: "Resume", done: "Resumed", primary: true, run: () => api.resumeExecution({ id }) }
            : { label: "Pause", done: "Paused", run: () => api.pauseExecution({ id }) })}
        />
      )}
      {isLive && (
        <Ask
          {...{
            scope,
            label: "Cancel",
            title: "Cancel this execution?",
            submit: "Cancel the execution",
            done: "Cancelled",
          }}
          danger
          onSubmit={({ text }) => api.cancelExecution({ id, body: { reason: text("reason") } })}
        >
          <p>Its runs, tasks and children are stopped, and its compensations run. This cannot be undone.</p>
          {REASON}
        </Ask>
      )}
      {status === "failed" && (
        <Ask
          {...{
            scope,
            label: "Retry",
            title: "Retry this execution?",
            submit: "Retry the execution",
            done: "Retrying",
          }}
          primary
          onSubmit={({ text }) => api.retryExecution({ id, body: { force: text("force") !== undefined } })}
        >
          <p>It carries on from the step that failed. Completed steps keep their outputs.</p>
          {FORCE}
        </Ask>
      )}
    </>
  );
}

export function StepControls({
  execution,
  stepId,
  step,
  isCode,
}: {
  execution: Execution;
  stepId: string;
  step?: Step;
  isCode: boolean;
}): VNode | null {
  const { id, status, endedAt } = execution;
  const hasFailed = status === "failed";
  const isOver = step !== undefined && ["completed", "skipped", "cancelled"].includes(step.status);
  const signal = step?.status === "waiting" && step.signal;
  if (isOver || (endedAt && !hasFailed)) return null;
  return (
    <div class="buttons">
      {signal && (
        <Ask
          {...{
            scope,
            label: "Send signal",
            title: `Send the signal ${signal}`,
            submit: "Send it",
            done: "Signal sent",
          }}
          onSubmit={({ json }) => api.signalExecution({ id, name: signal, body: json("body") ?? null })}
        >
          <ValueInput label="Body" name="body" help="It becomes the step's output." />
        </Ask>
      )}
      {!isCode && !NESTED.test(stepId) && (
        <Ask
          scope={can(scope) ? "workflows:write" : scope}
          {...{
            label: "Supply output",
            title: `Complete ${stepId}?`,
            submit: "Complete the step",
            done: "Supplied",
          }}
          danger
          onSubmit={({ json }) => api.supplyOutput({ id, stepId, body: { output: json("output") ?? null } })}
        >
          <p>The execution goes on from there. Steps that it still waits for are stopped and skipped.</p>
          <ValueInput label="Output" name="output" />
        </Ask>
      )}
      <Ask
        {...{ scope, label: "Skip step", title: `Skip ${stepId}?`, submit: "Skip the step", done: "Skipped" }}
        danger
        onSubmit={({ text }) =>
          api.skipStep({ id, stepId, body: { reason: text("reason"), force: text("force") !== undefined } })
        }
      >
        <p>
          Its output will be null.{" "}
          {step?.status === "failed" && hasFailed
            ? "The execution is retried from there."
            : "If it is under way, it ends now and its run is cancelled."}
        </p>
        {REASON}
        {hasFailed && FORCE}
      </Ask>
    </div>
  );
}
