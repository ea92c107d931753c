import { durationMs } from "@waybill/protocol";
import { type Cancel, type Clock, matchesPattern, type Settings } from "@waybill/runtime";

type Rule = Settings["actionLimits"][number];
type Release = () => void;

/** Lets runs through in order, no more than `concurrency` at once and `rate` in any window of `per`. */
class Turnstile {
  readonly #clock: Clock;
  readonly #concurrency: number;
  readonly #rate: number | undefined;
  readonly #windowMs: number;
  readonly #waiting = new Set<(release: Release) => void>();
  /** When the last `rate` runs went through. */
  readonly #starts: number[] = [];
  #inside = 0;
  #cancelTimer: Cancel | undefined;

  constructor(clock: Clock, { concurrency = Infinity, rate, per = "1s" }: Rule) {
    this.#clock = clock;
    this.#concurrency = concurrency;
    this.#rate = rate;
    this.#windowMs = durationMs(per);
  }

  get isFree(): boolean {
    return this.#waiting.size === 0 && this.#inside < this.#concurrency && this.#waitMs() <= 0;
  }

  /** Rejects if the signal aborts first. */
  pass(signal: AbortSignal): Promise<Release> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = (): void => {
        this.#waiting.delete(admit);
        this.#turn();
        reject(signal.reason);
      };
      const admit = (release: Release): void => {
        signal.removeEventListener("abort", leave);
        resolve(release);
      };
      signal.addEventListener("abort", leave);
      this.#waiting.add(admit);
      this.#turn();
    });
  }

  #waitMs(): number {
    const [oldest = 0] = this.#starts;
    return this.#starts.length === this.#rate ? oldest + this.#windowMs - this.#clock.now() : 0;
  }

  #turn(): void {
    this.#cancelTimer?.();
    for (const admit of this.#waiting) {
      if (this.#inside >= this.#concurrency) return;
      if (this.#waitMs() > 0) {
        this.#cancelTimer = this.#clock.after(this.#waitMs(), () => this.#turn());
        return;
      }
      this.#waiting.delete(admit);
      this.#inside++;
      if (this.#rate !== undefined && this.#starts.push(this.#clock.now()) > this.#rate) this.#starts.shift();
      admit(() => {
        this.#inside--;
        this.#turn();
      });
    }
  }
}

/** The concurrency and rate limits of this process, for each tenant and action. */
export class Limits {
  readonly #clock: Clock;
  readonly #rules: Rule[];
  readonly #turnstiles = new Map<string, Turnstile>();

  constructor(clock: Clock, rules: Rule[]) {
    this.#clock = clock;
    this.#rules = rules;
  }

  /** Nothing if no rule applies. Otherwise: whether the run will have to wait, and how to. */
  queueFor(
    tenant: string,
    action: string,
  ): { isFree: boolean; pass(signal: AbortSignal): Promise<Release> } | undefined {
    const turnstiles = this.#rules.flatMap((rule, index) => {
      if (!matchesPattern(rule.actions, action) || !matchesPattern(rule.tenants ?? "*", tenant)) return [];
      const key = `${index} ${tenant} ${rule.shared ? "" : action}`;
      const turnstile = this.#turnstiles.get(key) ?? new Turnstile(this.#clock, rule);
      this.#turnstiles.set(key, turnstile);
      return [turnstile];
    });
    if (turnstiles.length === 0) return undefined;
    return {
      isFree: turnstiles.every(({ isFree }) => isFree),
      pass: (signal) => passAll(turnstiles, signal),
    };
  }
}

/** Always in the order of the rules, so that two runs never hold what the other waits for. */
async function passAll(turnstiles: Turnstile[], signal: AbortSignal): Promise<Release> {
  const releases: Release[] = [];
  const release = (): void => {
    for (const each of releases.splice(0)) each();
  };
  try {
    for (const turnstile of turnstiles) releases.push(await turnstile.pass(signal));
    return release;
  } catch (error) {
    release();
    throw error;
  }
}
