import { actionName, type CommandEnvelope, isJsonObject, parseTrn, stringifyJson } from "@waybill/protocol";
import { type Destination, fromJsonColumn, type Message } from "@waybill/runtime";
import type { Events } from "../events/events.ts";
import type { Runner } from "../executions/runner.ts";
import type { TaskLinks } from "../tasks/links.ts";
import type { ExecutorLink } from "./executor-link.ts";
import type { StopRequest } from "./messages.ts";
import { meaningOf, requireAnswer } from "./replies.ts";

const CONCURRENCY = 512;

/** A command has no last attempt: it is owed until it is answered, or until its step ends and withdraws it. */
export const UNTIL_DELIVERED = { initialMs: 200, maxMs: 15_000, factor: 2, maxAttempts: Infinity };

const ACTOR = "executor";

/** The outbox destination for one executor. It sends commands, and feeds the replies to the engine. */
export function executorDestination(
  link: ExecutorLink,
  runner: Runner,
  events: Events,
  taskLinks: TaskLinks,
): Destination {
  let waiting = 0;

  async function execute(
    { body, runId: executionId, tenant }: Message,
    traceparent: string,
  ): Promise<number> {
    const stored = fromJsonColumn<CommandEnvelope>(body);
    const command = stored.extensions?.answerer ? await taskLinks.addTo(stored) : stored;
    const text = command === stored ? body : stringifyJson(command);
    // Waiting gets a quick action's outcome in one exchange. When the lane fills up, slow ones must not hold it.
    const waitSeconds = waiting < CONCURRENCY / 2 ? 1 : 0;
    waiting += waitSeconds;
    const reply = await link.execute(command, text, { waitSeconds, traceparent }).finally(() => {
      waiting -= waitSeconds;
    });

    const { outcome, runId } = meaningOf(reply);
    const commandId = command.id;
    if (outcome) {
      await runner.submit(executionId, {
        type: "outcome",
        commandId,
        outcome,
        provenance: runId ? { runId } : {},
        actor: ACTOR,
      });
    } else if (runId) {
      const target = parseTrn(command.target);
      const action = target && actionName(target);
      const callee = action ? { action } : { workflow: target?.path ?? "" };
      await runner.submit(executionId, { type: "accepted", callee, commandId, runId, actor: ACTOR });
      await events.applyEarlyEvents(tenant, runId);
    }
    return reply.status;
  }

  async function stop({ body, tenant }: Message): Promise<void> {
    const { commandId, reason, ...known } = fromJsonColumn<StopRequest>(body);
    const runId = known.runId ?? (await findRun(tenant, commandId));
    // A refusal is fine: the run has ended, or this executor cannot cancel.
    if (runId) requireAnswer(await link.cancelRun(tenant, runId, reason));
  }

  async function findRun(tenant: string, commandId: string): Promise<string | undefined> {
    const reply = await link.findRuns(tenant, commandId);
    requireAnswer(reply);
    const items = isJsonObject(reply.body) && Array.isArray(reply.body.items) ? reply.body.items : [];
    // An executor that does not know the filter lists other runs too.
    const runId = items.filter(isJsonObject).find((run) => run.commandId === commandId)?.runId;
    return typeof runId === "string" ? runId : undefined;
  }

  return {
    concurrency: CONCURRENCY,
    retry: UNTIL_DELIVERED,
    send: (message, traceparent) =>
      message.kind === "cancel" ? stop(message) : execute(message, traceparent),
  };
}
