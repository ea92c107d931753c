import { failure } from "@waybill/protocol";
import { hasEnded, type State } from "../state.ts";
import { fail } from "../steps.ts";
import type { Turn } from "../turn.ts";
import { declarationOf } from "./steps.ts";

/** Code that kills its worker outside any step must not go on to kill every worker for ever. */
const MAX_LOSSES = 10;

/** Whether the function has something to do, and nobody to do it. */
export function wantsWorker({ execution, control }: State): boolean {
  const { code, paused, hold } = control;
  if (!code || paused || hold || hasEnded(execution)) return false;
  return code.holder === null && code.retryAt === null && code.wakeSeq > code.seen;
}

export function isHeldAt({ control }: State, fence: number): boolean {
  return control.code?.holder?.fence === fence;
}

export function claim(turn: Turn, workerId: string, name: string, poll = 0): void {
  if (wantsWorker(turn.state)) turn.record({ type: "worker.claimed", data: { workerId, name, poll } });
}

/** It is wanted again as soon as anything has happened after `seen`. */
export function release(turn: Turn, seen: number): void {
  turn.record({ type: "worker.released", data: { seen: Math.min(seen, turn.state.execution.seq) } });
  interruptSteps(turn, "The worker stopped while the step was running");
}

export function lose(turn: Turn, fence: number): void {
  const { code, paused } = turn.state.control;
  if (code?.holder?.fence !== fence) return;
  const { workerId, name } = code.holder;
  turn.record({ type: "worker.lost", data: { workerId, name } });
  interruptSteps(turn, `The worker ${name} was lost while the step was running`);
  if (code.losses + 1 >= MAX_LOSSES && !paused) {
    const reason = `${MAX_LOSSES} workers in a row were lost while they ran it. Find out why, then resume it`;
    turn.record({ type: "execution.paused", data: { reason } });
  }
}

/** Ends the attempts that a worker had under way. */
export function interruptSteps(turn: Turn, message: string): void {
  if (turn.state.control.running === 0) return;
  for (const id of turn.list("").byName.keys()) {
    if (turn.step(id).status === "running" && declarationOf(turn.state, id).kind === "run")
      fail(turn, turn.place(id), failure("INTERRUPTED", message));
  }
}
