import type { Sandbox } from "../harness/sandbox.ts";
import type { Session, Workload } from "../harness/workload.ts";
import { onPostgres } from "../systems/postgres.ts";
import { startWaybill, workflowSession } from "../systems/waybill.ts";

const STEPS = 10;

/** Each step passes on what the one before it returned. */
const steps = Array.from({ length: STEPS }, (_, n) => ({
  id: `s${n}`,
  action: "core.echo",
  with: n === 0 ? "${{ inputs }}" : `\${{ steps.s${n - 1}.output }}`,
}));

async function start(sandbox: Sandbox, env?: Record<string, string>): Promise<Session> {
  const client = await startWaybill(sandbox, env);
  return workflowSession(sandbox, client, { steps }, STEPS, (serial) => ({
    input: { serial },
    output: { serial },
  }));
}

export const workflows: Workload = {
  name: "workflows",
  description: `action steps of ${STEPS}-step workflows that are started and awaited over HTTP; the latencies are of whole executions`,
  size: 15_000,
  systems: [
    {
      name: "waybill",
      description: "`serve` on SQLite with default settings",
      start,
      itemsPerOperation: STEPS,
    },
    { ...onPostgres(start), itemsPerOperation: STEPS },
  ],
  baselines: [],
};
