// For whatever speaks OPCODE's API on top of ours.

export { NOTIFY_EVENT } from "./own-actions.ts";
export { opcodeSource, versionFromOpcode, versionToOpcode, workflowNameOf } from "./templates.ts";
export * from "./views/events.ts";
export {
  type OpcodeRun,
  type OpcodeStatus,
  opcodeContext,
  opcodeContextValues,
  opcodeDecision,
  opcodeError,
  opcodeRun,
  opcodeStatus,
} from "./views/runs.ts";
export { opcodeSteps, type StepLookup } from "./views/steps.ts";
