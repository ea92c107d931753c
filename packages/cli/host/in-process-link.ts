import type { Executor } from "@waybill/executor";
import type { ExecutorLink, LinkReply } from "@waybill/orchestrator";
import { type Json, Problem } from "@waybill/protocol";
import { LOCAL_CALLER } from "@waybill/runtime";

const ORCHESTRATOR = { ...LOCAL_CALLER, name: "orchestrator" };

/** The executor's API without the socket: the same operations, envelopes, statuses and bodies. */
export function inProcessLink({ commands, runs }: Executor): ExecutorLink {
  const ok = (body: unknown): LinkReply => ({ status: 200, body: body as Json });
  return {
    execute: (command, _text, { waitSeconds, traceparent }) =>
      commands
        .execute(ORCHESTRATOR, command, {
          waitMs: waitSeconds * 1000,
          traceparent,
          fromBuiltInOrchestrator: true,
        })
        .then(({ reply }) => ({ status: reply.status === "running" ? 202 : 200, body: reply }), refused),
    findRuns: (tenant, commandId) => runs.list({ ...ORCHESTRATOR, tenant }, { commandId }).then(ok, refused),
    cancelRun: (tenant, runId, reason) =>
      runs.cancel({ ...ORCHESTRATOR, tenant }, runId, { reason }).then(ok, refused),
  };
}

function refused(error: unknown): LinkReply {
  if (!(error instanceof Problem)) throw error;
  return { status: error.status, body: error.toDocument() };
}
