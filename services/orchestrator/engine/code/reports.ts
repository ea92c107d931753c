import { type Failure, failure, formatTime, oversize, type Report, type Retry } from "@waybill/protocol";
import { cancelSteps } from "../branches.ts";
import { unwind } from "../ending.ts";
import type { Declare } from "../graph.ts";
import { placeIn } from "../places.ts";
import { retryDelayMs, retryPolicyOf } from "../retry.ts";
import { isReady } from "../state.ts";
import { attempt, begin, conclude } from "../steps.ts";
import type { Turn } from "../turn.ts";
import { interruptSteps, isHeldAt, release } from "./claims.ts";
import { declarationOf } from "./steps.ts";

/** Takes one report of the worker that holds the execution. One that is stale, or sent again, changes nothing. */
export function takeReport(turn: Turn, fence: number, report: Report): void {
  const { declare } = turn.graph;
  if (!declare || !isHeldAt(turn.state, fence)) return;
  const { paused } = turn.state.control;
  switch (report.type) {
    case "start":
      startStep(turn, declare, report);
      break;
    case "output":
    case "error": {
      const { status, attempts } = turn.step(report.step);
      const place = status === "running" && attempts === report.attempt ? turn.place(report.step) : undefined;
      if (place?.node.work.kind === "run")
        conclude(turn, place, report.type === "output" ? { output: report.output } : { error: report.error });
      break;
    }
    case "return":
    case "throw":
      // As with a file, a paused execution does not end. The function gets there again after the resume.
      if (paused) release(turn, 0);
      else if (report.type === "throw") functionThrew(turn, report.error, report.step, report.retry);
      else {
        const excess = oversize(report.output, turn.circumstances.limits.result);
        if (excess) unwind(turn, "failed", failure("RESULT_TOO_LARGE", `The workflow's output ${excess}`));
        else {
          if (turn.branch("").openSteps > 0) cancelSteps(turn, "", "The function has returned");
          turn.record({ type: "execution.completed", data: { output: report.output } });
        }
      }
      break;
    case "release":
      release(turn, report.seen);
      break;
    case "mismatch":
      release(turn, 0);
      if (!paused) turn.record({ type: "execution.paused", data: { reason: report.message } });
      break;
  }
}

function startStep(turn: Turn, declare: Declare, report: Extract<Report, { type: "start" }>): void {
  const { step: stepId, declaration } = report;
  const known = turn.state.steps.get(stepId);
  if (known && !(isReady(known) && report.attempt === known.attempts + 1)) return;
  if (!known && declaration) turn.record({ type: "step.declared", stepId, data: declaration });
  const place = placeIn("", declare(stepId, declarationOf(turn.state, stepId)));
  // The worker may have begun it before hearing of a pause, so a pause does not hold it.
  if (place.node.work.kind === "run") attempt(turn, place, known?.held ?? "turn", { input: null });
  else begin(turn, place);
}

/** A step's error has had that step's retries, and a replay would only meet it again. */
function functionThrew(
  turn: Turn,
  error: Failure,
  stepId: string | undefined,
  retry: Retry | undefined,
): void {
  const { code, deadlineAt } = turn.state.control;
  const failures = (code?.failures ?? 0) + 1;
  if (stepId === undefined && error.retryable && retry && failures <= retry.max) {
    const wakeAt = turn.now + retryDelayMs(retryPolicyOf(retry), failures);
    if (wakeAt < (deadlineAt ?? Infinity)) {
      interruptSteps(turn, "The function threw while the step was running");
      turn.record({ type: "function.retrying", data: { error, wakeAt: formatTime(wakeAt) } });
      return;
    }
  }
  unwind(turn, "failed", stepId === undefined ? error : { ...error, stepId });
}
