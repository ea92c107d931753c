import {
  approximate,
  effectKeyOf,
  type Failure,
  FailureError,
  failure,
  type Json,
  type Outcome,
  Problem,
  secretReferencesOf,
} from "@waybill/protocol";
import { isStoreUnavailable, resultLimits, SpanKind, startSpan, withLazySignal } from "@waybill/runtime";
import { type Action, type ActionContext, type Emission, Parked } from "../actions/action.ts";
import { acceptInput } from "../actions/input.ts";
import type { ExecutorContext } from "../context.ts";
import type { Verdict } from "../guards/breakers.ts";
import { Secrets } from "../secrets/run-secrets.ts";
import { failureOfThrown, outcomeOfResult } from "./results.ts";
import { logFields, type Run } from "./run.ts";
import { callbackUrls } from "./views.ts";

export interface Performed {
  step: Outcome | Parked;
  /** To be sent if it succeeded. */
  emissions: (Emission & { id: string })[];
}

/** One call of an action: its secrets go in, its breaker is asked, and nothing secret comes out. */
export class Performance {
  readonly #context: ExecutorContext;
  readonly #run: Run;
  readonly #action: Action;
  readonly #controller: AbortController;
  readonly #secrets: Secrets;
  readonly #emissions: Performed["emissions"] = [];
  #leaveBreaker: ((verdict: Verdict) => void) | undefined;

  constructor(context: ExecutorContext, run: Run, action: Action, controller: AbortController) {
    this.#context = context;
    this.#run = run;
    this.#action = action;
    this.#controller = controller;
    this.#secrets = new Secrets(context, run.command.tenant);
  }

  /** Never rejects. */
  async give(): Promise<Performed> {
    const { runId, traceparent } = this.#run;
    const { redactor } = this.#secrets;
    const limits = resultLimits(this.#context.settings);
    const span = startSpan(`perform ${this.#action.name}`, traceparent, SpanKind.INTERNAL, {
      "waybill.run.id": runId,
    });
    try {
      const result = (await this.#call(span.traceparent ?? traceparent)) ?? null;
      this.#leaveBreaker?.("answered");
      span.end();
      if (result instanceof Parked) {
        return {
          step: new Parked(redactor.data(result.checkpoint), result.alive, result.resumeAfterMs),
          emissions: [],
        };
      }
      // Only a result that is known to be finite can be searched, and replacing may make it longer.
      const outcome = outcomeOfResult(result, limits);
      const step =
        outcome.status === "succeeded" && !redactor.isEmpty
          ? outcomeOfResult(redactor.data(result), limits)
          : outcome;
      return {
        step,
        emissions: this.#emissions.map((emission) => ({
          ...emission,
          type: String(redactor.data(emission.type)),
          data: redactor.data(emission.data),
        })),
      };
    } catch (thrown) {
      const error = this.#redacted(failureOfThrown(thrown, this.#action.name, limits));
      this.#leaveBreaker?.(this.#verdictOn(error));
      span.end(error.code);
      return { step: { status: "failed", error }, emissions: [] };
    }
  }

  async #call(traceparent: string): Promise<Json | Parked> {
    const { command } = this.#run;
    const action = this.#action;
    const usesSecrets = secretReferencesOf(command).length > 0 || Boolean(action.secrets?.length);
    let input = usesSecrets ? await this.#resolvedInput() : (command.parameters.input ?? null);
    // An input with no secrets and no defaults to fill in was checked when its command was accepted.
    if (usesSecrets || action.accept) {
      const { value, errors } = acceptInput(action, input);
      if (errors.length > 0)
        throw new FailureError(failure("INVALID_INPUT", Problem.ofFields("INVALID_INPUT", errors).message));
      input = value;
    }

    const destination = action.destination?.(input, this.#secrets.values);
    if (destination !== undefined) {
      const circuit = {
        tenant: command.tenant,
        action: action.name,
        destination: this.#secrets.redactor.label(destination),
      };
      const entry = this.#context.breakers.enter(circuit);
      if (typeof entry !== "function") throw new FailureError(entry);
      this.#leaveBreaker = entry;
    }
    return action.run(input, this.#actionContext(traceparent));
  }

  async #resolvedInput(): Promise<Json> {
    try {
      return await this.#secrets.inputFor(this.#run.command, this.#action);
    } catch (error) {
      if (!isStoreUnavailable(error)) throw error;
      throw new FailureError({
        ...failure("SECRET_UNAVAILABLE", "The vault's store could not be read"),
        retryable: true,
      });
    }
  }

  /** A run that was cancelled says nothing about its destination. One that ran out of time does. */
  #verdictOn({ retryable }: Failure): Verdict {
    if (!this.#controller.signal.aborted) return retryable ? "failed" : "answered";
    return this.#context.clock.now() >= (this.#run.deadlineAt ?? Infinity) ? "failed" : "unknown";
  }

  #redacted({ code, message, retryable, details }: Failure): Failure {
    const { redactor } = this.#secrets;
    const texts = { code: String(redactor.data(code)), message: String(redactor.message(message)) };
    return { ...texts, retryable, ...(details === undefined ? {} : { details: redactor.message(details) }) };
  }

  #actionContext(traceparent: string): ActionContext {
    const { clock, http, egress, settings, publicUrl, log, newId } = this.#context;
    const [run, secrets] = [this.#run, this.#secrets];
    return withLazySignal<Omit<ActionContext, "signal">>(this.#controller, {
      runId: run.runId,
      tenant: run.command.tenant,
      effectKey: effectKeyOf(run.command),
      traceparent,
      extensions: run.command.extensions ?? {},
      acceptedAt: run.createdAt,
      deadlineAt: run.deadlineAt,
      checkpoint: run.checkpoint,
      callbacks: callbackUrls(run, publicUrl()),
      maxResultBytes: settings.maxResultBytes,
      secrets,
      clock,
      http,
      egress,
      log(level, message, data) {
        const { redactor } = secrets;
        const fields = data === undefined ? {} : { data: approximate(redactor.message(data)) };
        log[level]({ ...logFields(run), ...fields }, "%s", String(redactor.message(message)));
      },
      emit: (emission) => {
        const id = newId();
        this.#emissions.push({ ...emission, id });
        return id;
      },
    });
  }
}
