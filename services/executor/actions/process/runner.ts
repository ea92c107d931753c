import type { Static } from "@sinclair/typebox";
import { asMilliseconds, describeThrown, FailureError } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import type { ActionContext } from "../action.ts";
import { errnoOf } from "../fs/errors.ts";
import { Cgroup } from "./cgroup.ts";
import { type Isolation, type IsolationReport, probeIsolation, reportOf } from "./isolation.ts";
import { type Exit, type Launch, runTree } from "./tree.ts";

export interface Job extends Omit<Launch, "timeoutMs"> {
  timeout: string | number | undefined;
}

export interface Finished extends Exit {
  timeoutMs: number;
  isolation: Static<typeof IsolationReport>;
}

export type Runner = (job: Job, context: ActionContext) => Promise<Finished>;

function startFailure(error: unknown): FailureError {
  const tooLong = errnoOf(error) === "E2BIG";
  const message = tooLong
    ? "The arguments and variables are more than the system allows. Pass large data on stdin."
    : `The process could not be started: ${describeThrown(error)}`;
  return new FailureError({ code: "SPAWN_FAILED", message, retryable: !tooLong });
}

/** Runs children as isolated as the machine permits, which it finds out on first use. */
export function createRunner(settings: Settings): Runner {
  let probed: Promise<Isolation> | undefined;

  return async ({ timeout = Infinity, ...launch }, context) => {
    probed ??= probeIsolation(settings, context);
    const isolation = await probed;
    const timeoutMs = Math.min(asMilliseconds(timeout), settings.processTimeout);
    let cgroup: Cgroup | undefined;
    try {
      if (isolation.cgroups) cgroup = await Cgroup.create(isolation.cgroups, settings.processMemoryBytes);
      const exit = await runTree(
        { ...launch, timeoutMs },
        { settings, unshare: isolation.unshare, cgroup },
        context,
      );
      return { ...exit, timeoutMs, isolation: reportOf(isolation) };
    } catch (error) {
      throw context.signal.aborted ? error : startFailure(error);
    } finally {
      await cgroup
        ?.remove(context.clock)
        .catch((error) => context.log("warn", "a cgroup was left behind", { reason: describeThrown(error) }));
    }
  };
}
