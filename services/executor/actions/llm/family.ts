import { StartupError } from "@waybill/runtime";
import type { Family } from "../action.ts";
import { llmAction } from "./action.ts";
import { analyze, classify, decide, draft, extract } from "./kinds.ts";

export const llmFamily: Family = ({ llmTiers: tiers }) => {
  const names = tiers.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  // A step climbs by name, so a repeated one would send it round in a circle.
  if (repeated)
    throw new StartupError(`llmTiers has two tiers named "${repeated}". Give each a name of its own.`);
  return {
    actions: [
      llmAction(classify, tiers),
      llmAction(draft, tiers),
      llmAction(decide, tiers),
      llmAction(analyze, tiers),
      llmAction(extract, tiers),
    ],
  };
};
