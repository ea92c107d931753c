import type { StoreSchema } from "@waybill/runtime";
import { initial } from "./001-initial.ts";
import { workers } from "./002-workers.ts";
import { partners } from "./003-partners.ts";
import { traces } from "./004-traces.ts";
import { agents } from "./005-agents.ts";
import { formats } from "./006-formats.ts";

export const orchestratorSchema: StoreSchema = {
  name: "orchestrator",
  migrations: [initial, workers, partners, traces, agents, formats],
};
