import { createHash } from "node:crypto";
import { Type } from "@sinclair/typebox";
import {
  excerpt,
  expectShape,
  FailureError,
  failure,
  field,
  formatTime,
  type Json,
  type JsonObject,
  mapValues,
  type Outcome,
  oversize,
  type Page,
  Problem,
  type SizeLimits,
  secretReferencesOf,
  stringifyJson,
  w3cTraceId,
} from "@waybill/protocol";
import {
  type Caller,
  canSee,
  fromJsonColumn,
  mapPage,
  may,
  type Prune,
  readPage,
  requireScope,
  resultLimits,
  sameSecret,
  toJsonColumn,
  toTextColumn,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { Secrets } from "../secrets/run-secrets.ts";
import { deleteHeartbeats, logHeartbeat } from "../store/heartbeats.ts";
import { deleteRefusals, insertRefusal, refusalsOfRun } from "../store/refusals.ts";
import { type RunRow, toRun } from "../store/rows.ts";
import { deleteRun, expiredRuns, findRun, recordHeartbeat, runListing } from "../store/runs.ts";
import type { Endings, EndOptions } from "./endings.ts";
import { agrees, Cancellation, Heartbeat, parseCompletion } from "./reports.ts";
import { tooLarge } from "./results.ts";
import { logFields, RUN_STATUSES, type Run, statusOf } from "./run.ts";
import { missedDeadline } from "./timing.ts";
import { type RunView, viewOf } from "./views.ts";

/** Progress is rewritten at every heartbeat, so it has to be small. */
const PROGRESS_LIMITS = { maxBytes: 64 * 1024, maxDepth: 32 };

export const RunQuery = Type.Object(
  {
    status: Type.Optional(
      field.oneOf([...RUN_STATUSES, ...RUN_STATUSES.map((status) => status.toLowerCase())]),
    ),
    correlationId: Type.Optional(Type.String()),
    traceId: Type.Optional(
      Type.String({ description: "As it was sent, or the trace id inside a traceparent." }),
    ),
    commandId: Type.Optional(Type.String()),
    ...field.pageFields,
  },
  { additionalProperties: false },
);

/** What callers can do with runs that exist. */
export class Runs {
  readonly #context: ExecutorContext;
  readonly #endings: Endings;

  constructor(context: ExecutorContext, endings: Endings) {
    this.#context = context;
    this.#endings = endings;
  }

  get resultLimits(): SizeLimits {
    return resultLimits(this.#context.settings);
  }

  async list(caller: Caller, query: Json): Promise<Page<RunView>> {
    requireScope(caller, "runs:read");
    const { status, correlationId, traceId, commandId, ...page } = expectShape(
      RunQuery,
      query,
      "INVALID_REQUEST",
    );
    const filters = {
      tenant: caller.tenant,
      status: status?.toUpperCase(),
      correlation_id: correlationId,
      trace_id: traceId && w3cTraceId(traceId),
      command_id: commandId,
    };
    return mapPage(await readPage<RunRow>(this.#context.db, runListing, filters, page), (row) =>
      viewOf(toRun(row)),
    );
  }

  async get(caller: Caller, runId: string): Promise<RunView> {
    requireScope(caller, "runs:read");
    const run = await this.#find(caller, runId);
    const refusals = run.outcome ? await this.#context.db.read(refusalsOfRun({ runId })) : [];
    const refusedCompletions = refusals.map(({ receivedAt, payload }) => ({
      receivedAt: formatTime(receivedAt),
      payload: fromJsonColumn(payload),
    }));
    return { ...viewOf(run), refusedCompletions };
  }

  /** The caller behind a callback URL. Use it for that one request only. */
  async holderOf(runId: string, secret: string): Promise<Caller> {
    const run = await findRun(this.#context.db, runId);
    if (!run) throw notFound(runId);
    if (!run.callbackSecret || !sameSecret(secret, run.callbackSecret)) {
      throw new Problem("UNAUTHENTICATED", "The token in the URL is not this run's.");
    }
    return { name: "callback", tenant: run.command.tenant, scopes: ["runs:write"] };
  }

  async complete(caller: Caller, runId: string, sent: Json): Promise<RunView> {
    requireScope(caller, "runs:write");
    parseCompletion(sent);
    const body = await this.#withoutSecrets(await this.#find(caller, runId), sent as JsonObject, [
      "result",
      "error",
    ]);
    const { outcome, payload, relatedTrns } = parseCompletion(body);
    const oversized = tooLarge(payload, this.resultLimits);
    const run = await this.#end(caller, runId, oversized ?? outcome, { relatedTrns });
    if (run.outcome && agrees(run.outcome, oversized ?? outcome)) {
      if (!oversized) return viewFor(caller, run);
      const excess = oversize(payload, this.resultLimits);
      throw new Problem("TOO_LARGE", `The result ${excess} (maxResultBytes), so the run has failed.`, {
        runId,
      });
    }

    const { db, clock, log } = this.#context;
    const text = stringifyJson(body);
    const digest = createHash("sha256").update(text).digest("hex");
    await db.commit({ queries: [insertRefusal({ runId, digest, receivedAt: clock.now(), payload: text })] });
    log.warn(
      { ...logFields(run), status: statusOf(run) },
      "refused a completion for a run that had ended, and kept it",
    );
    throw alreadyEnded(run);
  }

  async heartbeat(caller: Caller, runId: string, body: Json): Promise<RunView> {
    requireScope(caller, "runs:write");
    const { db, clock } = this.#context;
    const sent = expectShape(Heartbeat, body, "INVALID_REQUEST");
    const { phase, progress = null } = await this.#withoutSecrets(await this.#find(caller, runId), sent, [
      "phase",
      "progress",
    ]);
    const excess = oversize(progress, PROGRESS_LIMITS);
    if (excess) throw new Problem("TOO_LARGE", `The progress ${excess}.`);

    const beat = { runId, now: clock.now(), phase: toTextColumn(phase), progress: toJsonColumn(progress) };
    const logged = logHeartbeat(runId, { at: beat.now, phase: phase ?? undefined, progress });
    await db.commit({ guard: recordHeartbeat(beat), queries: [logged] });
    const run = await this.#find(caller, runId);
    if (run.outcome) throw alreadyEnded(run);
    return viewFor(caller, run);
  }

  async cancel(caller: Caller, runId: string, body: Json): Promise<RunView> {
    requireScope(caller, "runs:write");
    const { reason } = expectShape(Cancellation, body, "INVALID_REQUEST");
    const error = failure("CANCELLED", reason || `Cancelled by ${caller.name}`);
    const run = await this.#end(caller, runId, { status: "cancelled", error }, { stopJob: true });
    if (run.outcome?.status !== "cancelled") throw alreadyEnded(run);
    return viewFor(caller, run);
  }

  readonly prune: Prune = async (cutoff, limit) => {
    const { db, clock, settings } = this.#context;
    const runs = await db.read(
      expiredRuns({ cutoff: Math.min(cutoff, clock.now() - settings.statusTtl), limit }),
    );
    if (runs.length > 0)
      await db.commit({
        queries: runs.flatMap((run) => [deleteRun(run), deleteRefusals(run), deleteHeartbeats(run)]),
      });
    return runs.length;
  };

  /** A job that was given a secret may echo it in its reports. */
  async #withoutSecrets<Report extends JsonObject>(
    { command }: Run,
    report: Report,
    keys: string[],
  ): Promise<Report> {
    const secrets = new Secrets(this.#context, command.tenant);
    const names = secretReferencesOf(command).flatMap(({ parts }) =>
      parts.flatMap((part) => (typeof part === "string" ? [] : [part.secret])),
    );
    for (const name of [...names, ...(this.#context.catalogue.find(command.target)?.secrets ?? [])]) {
      // One that has been deleted since must not keep the run from ending.
      await secrets.get(name).catch((error: unknown) => {
        if (!(error instanceof FailureError)) throw error;
      });
    }
    return mapValues(report, (value, key) =>
      keys.includes(key) ? secrets.redactor.data(value) : value,
    ) as Report;
  }

  /** The ended run, whether or not it ended this way. A deadline that has passed comes first. */
  async #end(caller: Caller, runId: string, outcome: Outcome, options: EndOptions): Promise<Run> {
    for (;;) {
      const run = await this.#find(caller, runId);
      if (run.outcome) return run;
      const late = missedDeadline(run, this.#context.clock.now());
      const ended = await this.#endings.end(run, late ?? outcome, late ? { stopJob: true } : options);
      if (ended) return ended;
    }
  }

  async #find(caller: Caller, runId: string): Promise<Run> {
    const run = await findRun(this.#context.db, runId);
    if (!run || !canSee(caller, run.command.tenant)) throw notFound(runId);
    return run;
  }
}

/** The input may hold credentials, and the right to report on a run is not the right to read it. */
function viewFor(caller: Caller, run: Run): RunView {
  return may(caller, "runs:read") ? viewOf(run) : { ...viewOf(run), input: null };
}

function notFound(runId: string): Problem {
  return new Problem("NOT_FOUND", `There is no run "${excerpt(runId)}".`);
}

function alreadyEnded(run: Run): Problem {
  const runStatus = statusOf(run);
  const detail = `The run has already ended as ${runStatus}. Stop working on it.`;
  return new Problem("RUN_ENDED", detail, { runId: run.runId, runStatus });
}
