import type { System, Workload } from "../harness/workload.ts";
import { startWaybill, workflowSession } from "../systems/waybill.ts";

const definition = {
  steps: [
    {
      id: "each",
      forEach: "inputs.items",
      concurrency: 64,
      steps: [{ id: "echo", action: "core.echo", with: "${{ item + 1 }}" }],
    },
  ],
};

function over(count: number): System {
  return {
    name: `${count}-items`,
    description: `\`serve\` on SQLite with maxAttempts raised, and ${count.toLocaleString("en-US")} items in each execution`,
    itemsPerOperation: count,
    async start(sandbox) {
      const client = await startWaybill(sandbox, { WAYBILL_MAX_ATTEMPTS: "20000" });
      return workflowSession(sandbox, client, definition, count, (serial) => {
        const items = Array.from({ length: count }, (_, n) => serial + n);
        return { input: { items }, output: items.map((item) => item + 1) };
      });
    },
  };
}

export const forEach: Workload = {
  name: "for-each",
  description:
    "items of a `forEach` with one `core.echo` each, 64 at a time; the latencies are of whole executions",
  size: 20_000,
  serial: true,
  systems: [over(1000), over(10_000)],
  baselines: ["1000-items"],
};
