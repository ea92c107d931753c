import { type ChildProcess, fork } from "node:child_process";
import { describeThrown, FailureError, failure } from "@waybill/protocol";

const MOST_CHILDREN = 8;
const IDLE_MS = 30_000;
/** Emitted once on each child, with how it ended. One that could not start has no "exit". */
const ENDED = "ended";

/**
 * Runs jobs that compute without ever yielding, each child one at a time. They are processes because a
 * thread cannot be stopped inside native code, and because running out of memory then ends only the job.
 */
export class ChildPool<Job extends object, Answer> {
  readonly #label: string;
  readonly #module: URL;
  readonly #children = new Set<ChildProcess>();
  readonly #idle = new Map<ChildProcess, NodeJS.Timeout>();
  readonly #waiting = new Set<() => void>();
  #busy = 0;
  #closed = false;

  /** `module` calls `serveJobs`. Nothing starts before the first job. */
  constructor(label: string, module: URL) {
    this.#label = label;
    this.#module = module;
  }

  /** If the signal aborts, the child is killed and this rejects with the signal's reason. */
  async run(job: Job, signal: AbortSignal): Promise<Answer> {
    await this.#turn(signal);
    try {
      signal.throwIfAborted();
      if (this.#closed) throw new FailureError(failure("INTERRUPTED", "The executor is shutting down"));
      const child = this.#takeIdle() ?? this.#start();
      const answer = await this.#ask(child, job, signal);
      this.#rest(child);
      return answer;
    } finally {
      this.#passTurn();
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const child of this.#children) child.kill("SIGKILL");
    await Promise.all([...this.#children].map((child) => new Promise((gone) => child.once(ENDED, gone))));
  }

  async #turn(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#busy < MOST_CHILDREN) {
      this.#busy++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(enter);
        reject(signal.reason);
      };
      const enter = (): void => {
        this.#waiting.delete(enter);
        signal.removeEventListener("abort", leave);
        resolve();
      };
      this.#waiting.add(enter);
      signal.addEventListener("abort", leave, { once: true });
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#busy--;
  }

  #start(): ChildProcess {
    const child = fork(this.#module, [String(process.pid)], {
      env: {},
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const ended = new Promise<string>((resolve) => {
      child.on("exit", (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on("error", (error) => {
        child.kill("SIGKILL");
        resolve(describeThrown(error));
      });
    });
    this.#children.add(child);
    void ended.then((how) => {
      this.#children.delete(child);
      this.#wake(child);
      child.emit(ENDED, how);
    });
    return child;
  }

  /** After an abort it settles only once the child is gone, and with it any lock that it held. */
  async #ask(child: ChildProcess, job: Job, signal: AbortSignal): Promise<Answer> {
    const kill = (): void => void child.kill("SIGKILL");
    signal.addEventListener("abort", kill, { once: true });
    let onEnded = (_how: string): void => {};
    try {
      return await new Promise<Answer>((resolve, reject) => {
        onEnded = (how) => {
          const message = `The process that ran ${this.#label} ended without an answer (${how})`;
          reject(signal.aborted ? signal.reason : new FailureError(failure("INTERRUPTED", message)));
        };
        child.once(ENDED, onEnded);
        child.once("message", ({ answer, isLast }: { answer: Answer; isLast?: true }) => {
          if (isLast) kill();
          resolve(answer);
        });
        child.send(job);
      });
    } finally {
      signal.removeEventListener("abort", kill);
      child.off(ENDED, onEnded);
    }
  }

  #rest(child: ChildProcess): void {
    if (child.killed) return;
    const retire = (): void => {
      this.#wake(child);
      child.kill("SIGKILL");
    };
    this.#idle.set(child, setTimeout(retire, IDLE_MS));
  }

  /** The one that rested last, so that the spare ones retire. */
  #takeIdle(): ChildProcess | undefined {
    const child = [...this.#idle.keys()].at(-1);
    if (child) this.#wake(child);
    return child;
  }

  #wake(child: ChildProcess): void {
    clearTimeout(this.#idle.get(child));
    this.#idle.delete(child);
  }
}
