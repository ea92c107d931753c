import type { Versions } from "../definitions/versions.ts";
import type { Runner } from "../executions/runner.ts";

export class Diagrams {
  constructor(_versions: Versions, _runner: Runner) {}
}
