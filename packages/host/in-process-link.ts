import type { Executor } from "@waybill/executor";
import { asLinkReply, type ExecutorLink } from "@waybill/orchestrator";
import { LOCAL_CALLER } from "@waybill/runtime";

const ORCHESTRATOR = { ...LOCAL_CALLER, name: "orchestrator" };

/** The executor's API without the socket: the same operations, envelopes, statuses and bodies. */
export function inProcessLink({ commands, runs }: Executor): ExecutorLink {
  return {
    execute(command, _text, { waitSeconds, traceparent }) {
      const options = { waitMs: waitSeconds * 1000, traceparent, fromBuiltInOrchestrator: true };
      return asLinkReply(commands.execute(ORCHESTRATOR, command, options).then(({ reply }) => reply));
    },
    findRuns: (tenant, commandId) => asLinkReply(runs.list({ ...ORCHESTRATOR, tenant }, { commandId })),
    cancelRun: (tenant, runId, reason) =>
      asLinkReply(runs.cancel({ ...ORCHESTRATOR, tenant }, runId, { reason })),
  };
}
