import type { Json, JsonObject, Outcome, Report } from "@waybill/protocol";
import type { Item } from "./agenda.ts";
import { outputOf, settleBranch } from "./branches.ts";
import { claim, lose } from "./code/claims.ts";
import { takeReport } from "./code/reports.ts";
import { abort, completeEarly, keepUnwinding, succeed, unwind } from "./ending.ts";
import { type Callee, LISTS, type Program } from "./graph.ts";
import type { Answer, Entry, ExecutionError, Provenance, Start } from "./history.ts";
import { isNotice } from "./links.ts";
import * as operator from "./operator.ts";
import { liftHold, repair, revive } from "./revive.ts";
import { executionWakeAt, hasEnded, isOpen, type State } from "./state.ts";
import { attempt, begin, conclude, raiseTier, retry } from "./steps.ts";
import { supplyOutput } from "./supply.ts";
import { wakeExecution, wakeStep } from "./timers.ts";
import { type Circumstances, type Effect, Turn } from "./turn.ts";
import { advanceContainer } from "./work/containers.ts";
import { accept, takeOutcome } from "./work/replies.ts";
import { isContainer } from "./work/start.ts";

/** The `stepId` of the execution's own timer. */
export const EXECUTION_TIMER = "";

/** Everything that can move an execution. Any of these may come twice, late or never. */
export type Input = { actor: string } & (
  | { type: "start"; start: Start }
  | { type: "admit"; ticket: number }
  | { type: "accepted"; callee: Callee; commandId: string; runId: string }
  | { type: "outcome"; commandId: string; outcome: Outcome; provenance: Provenance }
  | { type: "timer"; stepId: string }
  | { type: "signal"; name: string; body: Json; key?: string }
  | { type: "answer"; taskId: string; answer: Answer }
  | { type: "cancel"; reason: string; cascading?: boolean }
  | { type: "pause"; reason: string }
  | { type: "resume" }
  | { type: "retry"; force: boolean }
  | { type: "skip"; stepId: string; reason: string; force: boolean }
  | { type: "supply"; stepId: string; output: Json; metadata?: JsonObject }
  | { type: "extend"; steps: Json[]; seen: number }
  | { type: "context"; values: JsonObject }
  | { type: "claim"; workerId: string; name: string; poll?: number }
  | { type: "checkpoint"; fence: number; reports: Report[] }
  | { type: "lose"; fence: number }
);

export interface Decision {
  entries: Entry[];
  effects: Effect[];
  /** A fork of the given state, with the entries applied. */
  state: State;
}

/** The engine: a pure function, which leaves `state` as it found it. Throws a `Problem` to refuse the input. */
export function decide(program: Program, state: State, input: Input, circumstances: Circumstances): Decision {
  const turn = new Turn(program, state, circumstances, input.actor);
  take(turn, input);
  followThrough(turn);
  return { entries: turn.entries, effects: turn.effects, state: turn.state };
}

function followThrough(turn: Turn): void {
  const { actor } = turn;
  turn.actor = "engine";
  for (let item = turn.agenda.next(); item && !hasEnded(turn.state.execution); item = turn.agenda.next())
    attend(turn, item);
  turn.actor = actor;
}

function take(turn: Turn, input: Input): void {
  const { state } = turn;
  switch (input.type) {
    case "start":
      turn.record({ type: "execution.started", data: input.start });
      if (!state.control.hold) revive(turn, "");
      break;
    case "admit":
      if (typeof state.control.hold === "object" && state.control.hold?.ticket === input.ticket)
        liftHold(turn);
      break;
    case "accepted":
      accept(turn, input.callee, input.commandId, input.runId);
      break;
    case "outcome":
      takeOutcome(turn, input.commandId, input.outcome, input.provenance);
      break;
    case "timer": {
      const own = input.stepId === EXECUTION_TIMER;
      const wakeAt = own ? executionWakeAt(state) : turn.step(input.stepId).wakeAt;
      if (wakeAt === null || wakeAt > turn.now) break;
      if (own) wakeExecution(turn);
      else wakeStep(turn, turn.place(input.stepId));
      break;
    }
    case "signal":
      operator.signal(turn, input.name, input.body, input.key);
      break;
    case "answer":
      operator.answerTask(turn, input.taskId, input.answer);
      break;
    case "cancel":
      operator.cancel(turn, input.reason, input.cascading === true);
      break;
    case "pause":
      operator.pause(turn, input.reason);
      break;
    case "resume":
      operator.resume(turn);
      break;
    case "retry":
      operator.retryExecution(turn, input.force);
      break;
    case "skip":
      operator.skipStep(turn, input.stepId, input.reason, input.force);
      break;
    case "supply": {
      const { stepId, output, actor: by, metadata } = input;
      supplyOutput(turn, stepId, output, metadata ? { by, metadata } : { by });
      break;
    }
    case "extend":
      operator.extend(turn, input.steps, input.seen);
      break;
    case "context":
      // Mending the context is what makes a retry worth trying.
      if (state.execution.status !== "failed") operator.requireLive(turn);
      turn.record({ type: "context.set", data: { values: input.values } });
      break;
    case "claim":
      claim(turn, input.workerId, input.name, input.poll);
      break;
    case "checkpoint":
      for (const report of input.reports) {
        takeReport(turn, input.fence, report);
        followThrough(turn);
      }
      break;
    case "lose":
      lose(turn, input.fence);
      break;
  }
}

function attend(turn: Turn, item: Item): void {
  switch (item.type) {
    case "begin":
      if (item.cause === "turn") begin(turn, item.place);
      else if (item.cause === "repair") repair(turn, item.place);
      else if (item.cause === "tier") raiseTier(turn, item.place);
      else attempt(turn, item.place, item.cause);
      break;
    case "retry":
      retry(turn, item.place);
      break;
    case "settle":
      settleBranch(turn, item.branch);
      break;
    case "closed":
      branchClosed(turn, item.branch, item.error);
      break;
    case "complete":
      completeEarly(turn, item.place, item.output);
      break;
    case "abort":
      abort(turn, item.error);
      break;
  }
}

function branchClosed(turn: Turn, key: string, error: ExecutionError | undefined): void {
  const { owner, list } = turn.branch(key);
  if (key === "") {
    if (error) unwind(turn, "failed", error);
    // A paused execution stays open after its last step, so that steps can still be added.
    else if (!turn.state.control.paused) succeed(turn);
  } else if (owner === undefined || list === LISTS.compensate) keepUnwinding(turn);
  else if (!isNotice({ list }) && isOpen(turn.step(owner))) {
    const place = turn.place(owner);
    const { work } = place.node;
    if (list === LISTS.fallback) conclude(turn, place, error ? { error } : { output: outputOf(turn, key) });
    else if (isContainer(work)) conclude(turn, place, advanceContainer(turn, place, work, error));
  }
}
