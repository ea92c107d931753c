import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Json, Stored } from "../json.ts";
import { checkConfig } from "./config.ts";
import type { Duration, RetryPolicy, Step } from "./step.ts";

const BRAND = Symbol.for("waybill.workflow");

export interface WorkflowConfig<Input = unknown, Parsed = Input> {
  name: string;
  /** Left out, any worker with this name may run any of its executions. */
  version?: string;
  description?: string;
  /** A Standard Schema, such as one from Zod, Valibot or ArkType. The function gets what it parses. */
  input?: StandardSchemaV1<Input, Parsed>;
  /** For an error that the function throws itself. None unless given. */
  retry?: RetryPolicy;
  /** For the whole execution. This and the rest mean what they do in a workflow file. */
  timeout?: Duration;
  onTimeout?: "fail" | "cancel" | "pause";
  concurrency?: { key?: string; limit?: number };
  triggers?: Record<string, Json>[];
}

export interface WorkflowContext<Input = Record<string, Json>> {
  readonly input: Input;
  readonly step: Step;
  /** The one that the execution began with, which may be older than the code. */
  readonly version: string;
  /** Aborts when the execution is cancelled, passes its deadline, or is taken from this worker. */
  readonly signal: AbortSignal;
  readonly execution: {
    readonly id: string;
    readonly tenant: string;
    readonly correlationId: string;
    /** W3C, to put calls of your own in the execution's trace. */
    readonly traceparent: string;
    /** Of the whole function, from 1. */
    readonly attempt: number;
  };
}

/** Enough to start a workflow, with its types. */
export interface WorkflowSpec<Input = unknown, Output = unknown> {
  readonly name: string;
  readonly config: WorkflowConfig<unknown, unknown>;
  /** Carries the types; never set. */
  readonly types?: { input: Input; output: Output };
}

export interface Workflow<Input = unknown, Output = unknown> extends WorkflowSpec<Input, Output> {
  readonly run: (context: WorkflowContext<never>) => unknown;
}

/** The function runs again from the top after each wait or crash, so whatever may differ belongs in a step. */
export function defineWorkflow<Input, Parsed, Output>(
  config: WorkflowConfig<Input, Parsed> & { input: StandardSchemaV1<Input, Parsed> },
  run: (context: WorkflowContext<Parsed>) => Output,
): Workflow<Input, Stored<Awaited<Output>>>;
export function defineWorkflow<Input = Record<string, Json>, Output = unknown>(
  config: Omit<WorkflowConfig, "input">,
  run: (context: WorkflowContext<Input>) => Output,
): Workflow<Input, Stored<Awaited<Output>>>;
export function defineWorkflow(config: WorkflowConfig, run: Workflow["run"]): Workflow {
  checkConfig(config);
  if (typeof run !== "function") throw new TypeError(`The workflow "${config.name}" needs a function.`);
  return Object.assign({ [BRAND]: true }, { name: config.name, config, run });
}

/** For a program that starts a code workflow without loading its code. */
export function workflowSpec<Input = unknown, Output = Json>(
  config: WorkflowConfig<Input, unknown>,
): WorkflowSpec<Input, Output> {
  checkConfig(config);
  return { name: config.name, config };
}

export function isWorkflow(value: unknown): value is Workflow {
  return typeof value === "object" && value !== null && BRAND in value;
}
