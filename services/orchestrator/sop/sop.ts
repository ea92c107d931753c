import type { JsonObject } from "@waybill/protocol";
import type { Caller } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Versions } from "../definitions/versions.ts";
import type { Runner } from "../executions/runner.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { Inbound } from "./inbound.ts";
import { Instances } from "./instances.ts";
import { metricsOf } from "./metrics.ts";
import { Processes } from "./processes.ts";
import { Reader } from "./reader.ts";
import { Waits } from "./waits.ts";

/** OpenSOP's API. It keeps nothing of its own: a process is a workflow, and an instance is an execution. */
export interface Sop {
  token: string | undefined;
  processes: Processes;
  instances: Instances;
  inbound: Inbound;
  metrics(caller: Caller): Promise<JsonObject>;
  /** Answers the requests that are waiting, with their instances as they stand. */
  close(): void;
}

export function sopOver(
  orchestrator: Orchestrator,
  context: OrchestratorContext,
  versions: Versions,
  runner: Runner,
): Sop {
  const processes = new Processes(context, versions, orchestrator.workflows);
  const waits = new Waits(context, runner);
  const reader = new Reader(runner, processes, waits);
  return {
    token: context.settings.opensopToken,
    processes,
    instances: new Instances(context, orchestrator, processes, reader),
    inbound: new Inbound(context, orchestrator, runner, processes, reader),
    metrics: (caller) => metricsOf(context, reader, caller),
    close: () => waits.close(),
  };
}
