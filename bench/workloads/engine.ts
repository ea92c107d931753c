import { launchServer } from "../harness/servers.ts";
import type { Probe } from "../harness/workload.ts";
import type { EngineFigures } from "../servers/engine.ts";

export const engine: Probe<keyof EngineFigures> = {
  name: "engine",
  description: "the pure engine on chains of `core.echo` steps, with no store or network",
  size: 50_000,
  columns: {
    stepUs: { title: "A step of 10, µs", decimals: 1 },
    longStepUs: { title: "A step of 1,000, µs", decimals: 1 },
    foldMs: { title: "Fold 1,000 entries, ms", decimals: 2 },
    loadMs: { title: "With parsing their JSON, ms", decimals: 2 },
  },
  systems: [
    {
      name: "waybill",
      description:
        "a step is one decision: it takes an outcome, evaluates the next step's input, and gives entries and a command",
      async observe(sandbox, { size }) {
        const client = sandbox.connect(await launchServer(sandbox, "engine", { flags: sandbox.profiling }));
        await sandbox.until("the engine", () => client.get("/"));
        return JSON.parse(await client.post("/", JSON.stringify({ steps: size })));
      },
    },
  ],
};
