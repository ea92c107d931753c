import type { OrchestratorContext } from "../context.ts";
import type { Runner } from "../executions/runner.ts";

export class Traces {
  constructor(_context: OrchestratorContext, _runner: Runner) {}
}
