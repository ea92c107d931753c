// For whatever speaks OPCODE's API on top of ours.

export { NOTIFY_EVENT } from "./own-actions.ts";
export { opcodeSource, versionFromOpcode, versionToOpcode, workflowNameOf } from "./templates.ts";
export { opcodeEvents } from "./views/events.ts";
export {
  type OpcodeRun,
  opcodeContext,
  opcodeContextValues,
  opcodeDecision,
  opcodeRun,
} from "./views/runs.ts";
export { opcodeSteps, type StepLookup } from "./views/steps.ts";
