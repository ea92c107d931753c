import { asMilliseconds, stringifyJson } from "@waybill/protocol";
import { backoffMs, sleep, systemClock, withJitter } from "@waybill/runtime/time";
import { replyIn, unreachable } from "../client/http.ts";
import { ApiError } from "../errors.ts";
import { failureOf } from "../worker/failures.ts";
import type { Duration } from "../workflows/step.ts";
import { storable, UNLIMITED } from "../workflows/storable.ts";
import { type HeadersLike, headerOf } from "./headers.ts";

const RETRY = { initialMs: 100, maxMs: 5000, factor: 2 };
const REQUEST_TIMEOUT_MS = 30_000;

/** Each holds a secret for its run. They are plain text, so a job can be queued or stored. */
export interface JobUrls {
  completionUrl: string;
  heartbeatUrl: string;
}

export interface JobOptions {
  /** How long a completion is sent again while Waybill is out of reach: 5 minutes unless given. */
  retryFor?: Duration;
  /** Between the heartbeats of `run`: 10 s unless given. Keep it well below the run's `heartbeatTimeout`. */
  heartbeatEvery?: Duration;
}

export interface JobProgress {
  phase?: string;
  progress?: unknown;
}

/** The other side of `core.external`. It needs no token. */
export class ExternalJob {
  readonly urls: JobUrls;
  readonly #retryForMs: number;
  readonly #heartbeatMs: number;

  /** From the request that starts the job. */
  static fromHeaders(headers: HeadersLike, options?: JobOptions): ExternalJob {
    const completionUrl = headerOf(headers, "waybill-completion-url") ?? "";
    return new ExternalJob(
      { completionUrl, heartbeatUrl: headerOf(headers, "waybill-heartbeat-url") ?? "" },
      options,
    );
  }

  constructor(
    { completionUrl, heartbeatUrl }: JobUrls,
    { retryFor = "5m", heartbeatEvery = "10s" }: JobOptions = {},
  ) {
    if (![completionUrl, heartbeatUrl].every((url) => /^https?:\/\//.test(url) && URL.canParse(url)))
      throw new TypeError(
        "A job needs the URLs from the headers Waybill-Completion-Url and Waybill-Heartbeat-Url.",
      );
    this.urls = { completionUrl, heartbeatUrl };
    this.#retryForMs = asMilliseconds(retryFor);
    this.#heartbeatMs = asMilliseconds(heartbeatEvery);
    if (!(this.#heartbeatMs > 0)) throw new TypeError("heartbeatEvery must be longer than zero.");
  }

  /** `stop` once the run has ended. An outage is `continue`: the next heartbeat is the retry. */
  heartbeat(progress: JobProgress = {}): Promise<"continue" | "stop"> {
    return this.#beat(progress);
  }

  /** `late` if the run had ended otherwise, as by a timeout or a cancellation. */
  async succeed(result?: unknown): Promise<"accepted" | "late"> {
    return this.#complete({ status: "succeeded", result: storable(result, "The job's result", UNLIMITED) });
  }

  /** Takes an error or a message. The step may be retried unless the error has `retryable: false`. */
  fail(error: unknown): Promise<"accepted" | "late"> {
    const { message, retryable, details } = failureOf(error);
    const code = String(Reflect.get(Object(error), "code") ?? "EXTERNAL_FAILED");
    return this.#complete({ status: "failed", error: { code, message, retryable, details } });
  }

  /** Sends heartbeats while the work runs, then reports what it returns or throws. `signal` aborts on `stop`. */
  async run(
    work: (context: { signal: AbortSignal; report(progress: JobProgress): void }) => unknown,
  ): Promise<"succeeded" | "failed" | "stopped"> {
    const [stop, done] = [new AbortController(), new AbortController()];
    let latest: JobProgress = {};
    const beating = async (): Promise<void> => {
      // Progress that is refused must not cost the run its life.
      const beat = (): Promise<string> =>
        this.#beat(latest, done.signal).catch(() => this.#beat({}, done.signal));
      do await sleep(systemClock, this.#heartbeatMs, done.signal);
      while ((await beat()) === "continue");
      stop.abort(new DOMException("The run has ended.", "AbortError"));
    };
    beating().catch((error: unknown) => done.signal.aborted || stop.abort(error));
    const report = (progress: JobProgress): void => {
      latest = progress;
    };
    try {
      let result: unknown;
      try {
        result = storable(await work({ signal: stop.signal, report }), "The job's result", UNLIMITED);
      } catch (error) {
        return stop.signal.aborted || (await this.fail(error)) === "late" ? "stopped" : "failed";
      }
      return (await this.succeed(result)) === "late" ? "stopped" : "succeeded";
    } finally {
      done.abort();
    }
  }

  async #beat(progress: JobProgress, signal?: AbortSignal): Promise<"continue" | "stop"> {
    try {
      await post(this.urls.heartbeatUrl, storable(progress, "The job's progress", UNLIMITED), signal);
      return "continue";
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.transient) return "continue";
      // A run that is not found ended so long ago that it has been pruned.
      if (error.status === 409 || error.code === "NOT_FOUND") return "stop";
      throw error;
    }
  }

  /** Safe to repeat, because the same outcome again is accepted and changes nothing. */
  async #complete(completion: object): Promise<"accepted" | "late"> {
    const giveUpAt = Date.now() + this.#retryForMs;
    for (let failures = 1; ; failures++) {
      try {
        await post(this.urls.completionUrl, completion);
        return "accepted";
      } catch (error) {
        if (error instanceof ApiError && error.status === 409) return "late";
        if (!(error instanceof ApiError && error.transient) || Date.now() >= giveUpAt) throw error;
        const pauseMs = withJitter(backoffMs(RETRY, failures), Math.random);
        await sleep(systemClock, Math.min(pauseMs, giveUpAt - Date.now()));
      }
    }
  }
}

/** Errors name the origin only, since the rest of the URL is a secret. */
async function post(url: string, body: unknown, given?: AbortSignal): Promise<void> {
  const { origin } = new URL(url);
  const signal = AbortSignal.any([AbortSignal.timeout(REQUEST_TIMEOUT_MS), ...(given ? [given] : [])]);
  const request = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: stringifyJson(body),
  };
  const [status, text] = await fetch(url, { ...request, signal, redirect: "manual" })
    .then(async (reply) => [reply.status, await reply.text()] as const)
    .catch((error: Error) => {
      throw unreachable(origin, error.cause ?? error);
    });
  replyIn(origin, status, text);
}
