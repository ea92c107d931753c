import { constants } from "node:os";
import { type Failure, FailureError, failure } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import type { Finished } from "./runner.ts";
import type { Limit } from "./tree.ts";

const TAIL_BYTES = 2000;

/** From sysexits.h: usage, data, permission and configuration. From the shell: cannot run, and not found. */
const FINAL_EXIT_CODES = new Set([64, 65, 77, 78, 126, 127]);

function tailOf(bytes: Buffer): string {
  const text = bytes.subarray(-TAIL_BYTES).toString().trim();
  // The cut may have fallen inside a character.
  return bytes.length > TAIL_BYTES ? `…${text.replace(/^\ufffd+/, "")}` : text;
}

/** Adds what the process had to say, which is usually the real reason. */
export function processFailure({ code, message, retryable }: Failure, finished: Finished): FailureError {
  const { exitCode, isolation } = finished;
  const stderr = tailOf(finished.stderr);
  return new FailureError({
    code,
    message: stderr ? `${message} Its stderr ends: ${stderr}` : message,
    retryable,
    details: { exitCode, stderr, isolation },
  });
}

function limitFailure(subject: string, limit: Limit, timeoutMs: number, settings: Settings): Failure {
  if (limit === "time") {
    const setting = timeoutMs < settings.processTimeout ? "its timeout" : "processTimeout";
    return failure(
      "TIMEOUT",
      `${subject} was stopped after ${timeoutMs} ms. If it needs longer, raise ${setting}.`,
    );
  }
  const excess = {
    cpu: `using more CPU than processCpuTime (${settings.processCpuTime} ms)`,
    memory: `using more memory than processMemoryBytes (${settings.processMemoryBytes})`,
    output: `writing more than processOutputBytes (${settings.processOutputBytes})`,
  }[limit];
  return failure(
    "LIMIT_EXCEEDED",
    `${subject} was stopped for ${excess}. If it needs more, raise that setting.`,
  );
}

function exitMessage(subject: string, exitCode: number): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === exitCode - 128)?.[0];
  if (!signal) return `${subject} exited with code ${exitCode}.`;
  // A resource limit makes an allocation fail, and the kernel does not tell that from any other crash.
  const advice = ["SIGABRT", "SIGKILL", "SIGSEGV", "SIGTRAP"].includes(signal)
    ? " It may have reached processMemoryBytes or processCpuTime."
    : "";
  return `${subject} exited with code ${exitCode} (${signal}).${advice}`;
}

/** Throws unless the process ended by itself, with code 0. */
export function requireSuccess(subject: string, code: string, finished: Finished, settings: Settings): void {
  const { stoppedBy, exitCode, timeoutMs } = finished;
  if (stoppedBy) throw processFailure(limitFailure(subject, stoppedBy, timeoutMs, settings), finished);
  if (exitCode === 0) return;
  const retryable = !FINAL_EXIT_CODES.has(exitCode);
  throw processFailure({ code, message: exitMessage(subject, exitCode), retryable }, finished);
}
