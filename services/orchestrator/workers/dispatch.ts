import type { Assignment, PollReply, PollRequest, Update } from "@waybill/protocol";
import { toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { isHeldAt, wantsWorker } from "../engine/code/claims.ts";
import type { Runner } from "../executions/runner.ts";
import { type Claim, readyWork, workflowsWithReadyWork, workOf } from "../store/work.ts";
import { Doorbell } from "./doorbell.ts";
import { assignmentOf, updateOf } from "./updates.ts";

/** A hint between replicas may be lost. */
const SAFETY_NET_MS = 1000;
const MAX_CLAIMS = 256;

export interface Poll extends PollRequest {
  tenant: string;
  workerId: string;
  actor: string;
}

type Found = Pick<PollReply, "assignments" | "updates">;

/** Answers polls: hands out the executions that want a worker, and tells of those that one holds. */
export class Dispatch {
  readonly #context: OrchestratorContext;
  readonly #runner: Runner;
  readonly #doorbell: Doorbell;
  /** Claims that are on their way to the store, which other polls need not race for. */
  readonly #claiming = new Set<string>();

  constructor(context: OrchestratorContext, runner: Runner) {
    this.#context = context;
    this.#runner = runner;
    this.#doorbell = new Doorbell(context.db, context.clock);
    runner.observe((state, { unprompted, formerHolder }) => {
      const { tenant, level } = state.execution;
      if (level === undefined) return;
      if (wantsWorker(state)) this.#doorbell.ring(tenant);
      const holder = state.control.code?.holder;
      if (formerHolder && (unprompted || !holder)) this.#doorbell.ring(`/${formerHolder}`);
    });
  }

  /** Comes back as soon as there is something to tell, after `ms`, or when the signal aborts, which it must. */
  async wait(poll: Poll, ms: number, signal: AbortSignal): Promise<Found> {
    const { db, clock } = this.#context;
    const until = clock.now() + ms;
    const rung = this.#doorbell.listen(
      [`/${poll.workerId}`, ...(poll.slots > 0 ? [poll.tenant] : [])],
      signal,
    );
    for (let first = true; !signal.aborted; first = false) {
      const updates = await this.#updates(poll, first);
      const assignments = await this.#claim(poll, signal);
      const rest = until - clock.now();
      if (assignments.length > 0 || updates.length > 0 || rest <= 0) return { assignments, updates };
      await rung(db.replicas ? Math.min(rest, SAFETY_NET_MS) : rest);
    }
    return { assignments: [], updates: [] };
  }

  async #updates(poll: Poll, takeBack: boolean): Promise<Update[]> {
    const { tenant, workerId, holding } = poll;
    const { db, settings } = this.#context;
    if (holding.length === 0 && !takeBack) return [];
    const rows = (await db.read(workOf({ workerId }))).filter((row) => row.tenant === tenant);
    const claims = new Map(rows.map((row) => [row.executionId, row]));
    const changed = holding.filter(({ executionId, fence, seen }) => {
      const claim = claims.get(executionId);
      return claim?.fence !== fence || !claims.delete(executionId) || claim.newsSeq > seen;
    });
    if (takeBack) await Promise.all([...claims.values()].map((claim) => this.#takeBack(claim, poll)));
    return Promise.all(
      changed.map(async (held) => {
        // A claim never comes back, so one that this process has seen end needs no look at the store.
        const seen = this.#runner.cached(held.executionId, tenant);
        const over = seen && seen.execution.seq > held.fence && !isHeldAt(seen, held.fence);
        const state = over ? seen : await this.#runner.read(held.executionId, tenant);
        return updateOf(state, held, settings.maxAttempts);
      }),
    );
  }

  /** A claim that the worker does not list was in a reply that never reached it, unless it is newer than the list. */
  async #takeBack({ executionId, fence }: Claim, { serial = Infinity }: Poll): Promise<void> {
    const holder = (await this.#runner.read(executionId))?.control.code?.holder;
    if (holder && holder.poll < serial)
      await this.#runner.submit(executionId, { type: "lose", fence, actor: "engine" });
  }

  async #claim(poll: Poll, signal: AbortSignal): Promise<Assignment[]> {
    const { workerId, name, actor, serial = 0 } = poll;
    const { maxAttempts } = this.#context.settings;
    for (;;) {
      const ready = (await this.#ready(poll)).filter((id) => !this.#claiming.has(id));
      const wanted = signal.aborted ? [] : ready.slice(0, Math.min(poll.slots, MAX_CLAIMS));
      if (wanted.length === 0) return [];
      const claimed = await Promise.allSettled(
        wanted.map(async (id) => {
          this.#claiming.add(id);
          try {
            const state = await this.#runner.submit(id, {
              type: "claim",
              workerId,
              name,
              actor,
              poll: serial,
            });
            return state?.control.code?.holder?.poll === serial
              ? assignmentOf(state, workerId, maxAttempts)
              : undefined;
          } finally {
            this.#claiming.delete(id);
          }
        }),
      );
      const assignments = claimed.flatMap((each) => (each.status === "fulfilled" && each.value) || []);
      // One claim that fails must not cost the others their reply.
      if (assignments.length > 0) return assignments;
      for (const each of claimed) if (each.status === "rejected") throw each.reason;
      // Other replicas won them all, and there may be more behind those.
    }
  }

  /** The executions that the worker could take, longest waiting first. */
  async #ready({ tenant, workflows, slots }: Poll): Promise<string[]> {
    const { db } = this.#context;
    if (slots === 0) return [];
    const waiting = workflows.length > 2 ? await db.read(workflowsWithReadyWork({ tenant })) : undefined;
    const limit = Math.min(slots, MAX_CLAIMS) + this.#claiming.size;
    const queues = await Promise.all(
      workflows
        .filter(({ name }) => waiting?.some(({ workflow }) => workflow === name) ?? true)
        .map(({ name, level }) => db.read(readyWork({ tenant, workflow: toTextColumn(name), level, limit }))),
    );
    const oldestFirst = queues.flat().sort((a, b) => a.since - b.since);
    return [...new Set(oldestFirst.map(({ executionId }) => executionId))];
  }
}
