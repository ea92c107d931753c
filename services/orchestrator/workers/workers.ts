import { type Static, Type } from "@sinclair/typebox";
import {
  type CheckpointReply,
  CheckpointRequest,
  expectShape,
  field,
  formatTime,
  type Json,
  type Page,
  type PollReply,
  PollRequest,
  Problem,
  type SizeLimits,
  stringifyJson,
} from "@waybill/protocol";
import {
  bodyLimits,
  type Caller,
  fromJsonColumn,
  fromTextColumn,
  isStoreUnavailable,
  mapPage,
  readPage,
  requireScope,
  resultLimits,
  type Sweeper,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import type { OrchestratorContext } from "../context.ts";
import type { Runner } from "../executions/runner.ts";
import {
  expireEmbeddedWorkers,
  expireWorker,
  renewWorker,
  type WorkerRow,
  workerListing,
} from "../store/workers.ts";
import { Dispatch, type Poll } from "./dispatch.ts";
import { recoverySweeper } from "./recovery.ts";
import { updateOf } from "./updates.ts";

/** Below the time after which proxies give up on a silent request. */
const LONGEST_POLL_MS = 20_000;

const WorkerId = Type.String({ pattern: "^[A-Za-z0-9_-]{1,64}$" });

export const WorkersQuery = Type.Object(field.pageFields, { additionalProperties: false });

export const WorkerView = Type.Object(
  {
    id: Type.String(),
    name: Type.String(),
    workflows: Type.Array(Type.String()),
    concurrency: Type.Integer(),
    holding: Type.Integer({ description: "How many executions it is running." }),
    seenAt: field.time(),
  },
  { title: "Worker" },
);
export type WorkerView = Static<typeof WorkerView>;

/** What the workers of code workflows ask of the orchestrator. */
export class Workers {
  /** For a batch of checkpoints, in which one input or one result may be as large as is allowed. */
  readonly limits: SizeLimits;
  readonly #context: OrchestratorContext;
  readonly #runner: Runner;
  readonly #dispatch: Dispatch;
  readonly #recovery: Sweeper;
  readonly #polls = new Map<string, AbortController>();
  readonly #renewedAt = new LRUCache<string, number>({ max: 10_000 });
  #closed = false;

  constructor(context: OrchestratorContext, runner: Runner) {
    const { maxBodyBytes, maxResultBytes, maxDepth } = context.settings;
    this.limits = { maxBytes: 3 * Math.max(maxBodyBytes, maxResultBytes) + 2 ** 21, maxDepth: maxDepth + 16 };
    this.#context = context;
    this.#runner = runner;
    this.#dispatch = new Dispatch(context, runner);
    this.#recovery = recoverySweeper(context, runner);
  }

  async start(): Promise<void> {
    const { db } = this.#context;
    // Only one process can have this store, so the workers inside the last one are gone with it.
    if (!db.replicas) await db.change(expireEmbeddedWorkers({}));
    this.#recovery.start();
  }

  /** Ends the polls that wait. Checkpoints are still taken. */
  async drain(): Promise<void> {
    this.#closed = true;
    for (const poll of this.#polls.values()) poll.abort();
    await this.#recovery.stop();
  }

  /** Also the worker's heartbeat, so it answers well within a lease. A worker's next poll ends this one. */
  async poll(
    caller: Caller,
    id: string,
    body: Json,
    gone: AbortSignal,
    waitMs = Infinity,
  ): Promise<PollReply> {
    const { settings } = this.#context;
    const who = this.#identify(caller, id);
    const poll = { ...expectShape(PollRequest, body, "INVALID_REQUEST"), ...who };
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The orchestrator is shutting down. Try again.");
    const key = `${poll.tenant}/${id}`;
    const ending = new AbortController();
    const end = (): void => ending.abort(null);
    this.#polls.get(key)?.abort(null);
    this.#polls.set(key, ending);
    gone.addEventListener("abort", end);
    try {
      await this.#renew(key, poll);
      if (gone.aborted) end();
      const found = await this.#dispatch.wait(
        poll,
        Math.min(waitMs, settings.lease / 3, LONGEST_POLL_MS),
        ending.signal,
      );
      const limits = { input: bodyLimits(settings), result: resultLimits(settings) };
      return { limits, leaseMs: settings.lease, ...found };
    } finally {
      end();
      gone.removeEventListener("abort", end);
      if (this.#polls.get(key) === ending) this.#polls.delete(key);
    }
  }

  /** Answers once every report is durable. The checkpoints of one request share a commit. */
  async checkpoint(caller: Caller, id: string, body: Json): Promise<CheckpointReply> {
    const { tenant, actor } = this.#identify(caller, id);
    const { log, settings } = this.#context;
    const updates = expectShape(CheckpointRequest, body, "INVALID_REQUEST").checkpoints.map(async (each) => {
      const { executionId, fence, reports } = each;
      const state = await this.#runner
        .submit(executionId, { type: "checkpoint", fence, reports, actor }, tenant)
        .catch((err: unknown) => {
          if (isStoreUnavailable(err)) throw err;
          // The worker is told to drop this one, or it would repeat the request for ever with the others in it.
          log.error({ err, executionId }, "a worker's checkpoint could not be stored");
          return undefined;
        });
      return updateOf(state, each, settings.maxAttempts);
    });
    return { updates: await Promise.all(updates) };
  }

  /** Whatever the worker still holds goes to the others now, not after its lease. */
  async leave(caller: Caller, id: string): Promise<void> {
    const { db, clock } = this.#context;
    const { tenant } = this.#identify(caller, id);
    this.#polls.get(`${tenant}/${id}`)?.abort(null);
    this.#renewedAt.delete(`${tenant}/${id}`);
    await db.commit({ queries: [expireWorker({ tenant, id })] });
    this.#recovery.wakeAt(clock.now());
  }

  async list(caller: Caller, query: Json): Promise<Page<WorkerView>> {
    requireScope(caller, "workers:read");
    const page = expectShape(WorkersQuery, query, "INVALID_REQUEST");
    const filters = { tenant: tenantOf(caller) };
    const rows = await readPage<WorkerRow & { holding: number }>(
      this.#context.db,
      workerListing,
      filters,
      page,
    );
    return mapPage(rows, ({ id, name, workflows, concurrency, holding, seenAt }) => ({
      id,
      name: fromTextColumn(name),
      workflows: fromJsonColumn<string[]>(workflows),
      concurrency,
      holding,
      seenAt: formatTime(seenAt),
    }));
  }

  #identify(caller: Caller, id: string): Pick<Poll, "tenant" | "workerId" | "actor"> {
    requireScope(caller, "workers:write");
    const workerId = expectShape(WorkerId, id, "INVALID_REQUEST", "The worker's id");
    return { tenant: tenantOf(caller), workerId, actor: caller.name };
  }

  async #renew(
    key: string,
    { tenant, workerId: id, name, workflows, concurrency, embedded }: Poll,
  ): Promise<void> {
    const { db, clock, settings } = this.#context;
    const seenAt = clock.now();
    if (Math.abs(seenAt - (this.#renewedAt.get(key) ?? 0)) < settings.lease / 6) return;
    const described = {
      name: toTextColumn(name),
      workflows: stringifyJson(workflows.map((workflow) => workflow.name)),
      concurrency: Math.min(concurrency, 2 ** 31),
      embedded: Number(embedded === true),
    };
    await db.commit({
      queries: [renewWorker({ id, tenant, ...described, seenAt, leaseMs: settings.lease })],
    });
    this.#renewedAt.set(key, seenAt);
  }
}
