import { createHash } from "node:crypto";
import {
  canonicalJson,
  expectShape,
  isTraceparent,
  type Json,
  Problem,
  traceparentOf,
} from "@waybill/protocol";
import {
  type Caller,
  InFlight,
  requireScope,
  SpanKind,
  startSpan,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Workflows } from "../definitions/workflows.ts";
import type { State } from "../engine/state.ts";
import { executionByKey } from "../store/executions.ts";
import { loadState } from "../store/state.ts";
import { StartRequest } from "./requests.ts";
import type { Runner } from "./runner.ts";

export interface Started {
  state: State;
  replayed: boolean;
}

interface Request {
  tenant: string;
  workflow: string;
  version: string | undefined;
  input: Json;
  idempotencyKey: string | null;
  correlationId: string | null;
  /** Of what was asked for, to tell a repeat from a misuse of the key. Null if there is no key. */
  digest: string | null;
}

/** Takes in requests to start a workflow: checks them, and stores each once. */
export class Starts {
  readonly #context: OrchestratorContext;
  readonly #workflows: Workflows;
  readonly #runner: Runner;
  readonly #inFlight = new InFlight();
  #closed = false;

  constructor(context: OrchestratorContext, workflows: Workflows, runner: Runner) {
    this.#context = context;
    this.#workflows = workflows;
    this.#runner = runner;
  }

  async start(
    caller: Caller,
    workflow: string,
    body: Json,
    traceparent: string | undefined,
  ): Promise<Started> {
    requireScope(caller, "executions:write");
    const request = parseRequest(tenantOf(caller), workflow, body);
    const earlier = await this.#earlier(request);
    if (earlier) return { state: earlier, replayed: true };

    const { maxInFlight } = this.#context.settings;
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The orchestrator is shutting down. Try again.");
    if (this.#inFlight.size >= maxInFlight) {
      throw new Problem(
        "OVERLOADED",
        `${maxInFlight} starts are in progress (maxInFlight). Try again later.`,
      );
    }
    const state = await this.#inFlight.track(this.#create(caller, request, traceparent));
    // Another request with the same key got in first.
    return state ? { state, replayed: false } : this.start(caller, workflow, body, traceparent);
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#inFlight.idle();
  }

  async #earlier({ tenant, workflow, idempotencyKey, digest }: Request): Promise<State | undefined> {
    if (idempotencyKey === null) return undefined;
    const { db } = this.#context;
    const key = { tenant, workflow: toTextColumn(workflow), idempotencyKey: toTextColumn(idempotencyKey) };
    const [row] = await db.read(executionByKey(key));
    if (!row) return undefined;
    if (row.requestDigest === digest) return (await loadState(db, row.id))?.state;
    const detail =
      "This idempotencyKey was already used to start the workflow with another input or version.";
    throw new Problem("IDEMPOTENCY_CONFLICT", detail, { executionId: row.id });
  }

  async #create(caller: Caller, request: Request, parent: string | undefined): Promise<State | undefined> {
    const { tenant, workflow, idempotencyKey } = request;
    const ref = await this.#workflows.resolve(tenant, workflow, request.version);
    const { graph, inputs } = await this.#workflows.compiled(ref);
    const { value: input, errors } = inputs?.(request.input, "/input") ?? {
      value: request.input,
      errors: [],
    };
    if (errors.length > 0) throw Problem.ofFields("INVALID_INPUT", errors);

    const id = this.#context.newId();
    const attributes = { "waybill.tenant": tenant, "waybill.execution.id": id };
    const span = startSpan(
      `start ${workflow}`,
      isTraceparent(parent) ? parent : undefined,
      SpanKind.SERVER,
      attributes,
    );
    const start = {
      ...{ id, tenant, workflow, version: ref.version, revision: ref.revision, input, idempotencyKey },
      correlationId: request.correlationId ?? id,
      traceparent: span.traceparent ?? traceparentOf(id),
    };
    try {
      return await this.#runner.start(graph, start, caller.name, request.digest);
    } finally {
      span.end();
    }
  }
}

function parseRequest(tenant: string, workflow: string, body: Json): Request {
  const {
    idempotencyKey = null,
    correlationId = null,
    ...asked
  } = expectShape(StartRequest, body, "INVALID_REQUEST");
  const input = asked.input ?? {};
  const version = asked.version?.toString();
  const digest =
    idempotencyKey &&
    createHash("sha256")
      .update(canonicalJson([input, version ?? null]))
      .digest("hex");
  return { tenant, workflow, version, input, idempotencyKey, correlationId, digest };
}
