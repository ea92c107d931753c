import type { HistoryEntry, Orchestrator } from "@waybill/orchestrator";
import { asText, describeThrown, type Json, Problem } from "@waybill/protocol";
import { LOCAL_CALLER } from "@waybill/runtime";
import { printable } from "../../output.ts";
import { Lines } from "./lines.ts";
import { type Ask, askTask, describeTask, jsonOrText } from "./questions.ts";

interface Question {
  /** For the reason, if it cannot be answered. */
  subject: string;
  /** When the step goes on by itself, if ever. */
  expiresAt: number;
  put(ask: Ask): Promise<unknown>;
}

/** With nobody left to answer, a timeout is waited for only if it is this near. */
const PATIENCE_MS = 60_000;

const timeOf = (time: Json | undefined): number => (typeof time === "string" ? Date.parse(time) : Infinity);

class NoInput extends Error {}

/** The person at the terminal, who sees progress and is asked, one at a time, for what the workflow waits on. */
export class Terminal {
  readonly #orchestrator: Orchestrator;
  readonly #giveUp: (reason: string) => unknown;
  readonly #lines = new Lines();
  /** By execution and step. */
  readonly #open = new Map<string, AbortController>();
  #queue = Promise.resolve();
  /** Progress that came while a question was on the screen. */
  #held: string[] | undefined;

  constructor(orchestrator: Orchestrator, giveUp: (reason: string) => unknown) {
    this.#orchestrator = orchestrator;
    this.#giveUp = giveUp;
  }

  print(line: string): void {
    if (this.#held) this.#held.push(line);
    else console.error(line);
  }

  notice(executionId: string, { type, stepId, data }: HistoryEntry): void {
    const key = `${executionId} ${stepId}`;
    if (/^(step\.|task\.(expired|cancelled))/.test(type)) this.#open.get(key)?.abort();
    const question =
      type === "task.created"
        ? () => this.#task(asText(data.taskId ?? ""))
        : type === "step.started" && typeof data.signal === "string"
          ? async () => this.#signal(executionId, asText(data.signal ?? ""), timeOf(data.deadlineAt))
          : undefined;
    if (!question) return;
    const controller = new AbortController();
    this.#open.set(key, controller);
    this.#queue = this.#queue.then(() => this.#pursue(question, controller.signal));
  }

  close(): void {
    for (const controller of this.#open.values()) controller.abort();
    this.#release();
    this.#lines.close();
  }

  async #task(id: string): Promise<Question> {
    const { tasks } = this.#orchestrator;
    const task = await tasks.get(LOCAL_CALLER, id);
    console.error(printable(describeTask(task)));
    return {
      subject: `the task "${task.title}"`,
      expiresAt: timeOf(task.expiresAt),
      put: async (ask) => tasks.resolve(LOCAL_CALLER, id, await askTask(task, ask)),
    };
  }

  #signal(executionId: string, name: string, expiresAt: number): Question {
    const { controls } = this.#orchestrator;
    console.error(`\n? Waiting for the signal ${name}`);
    return {
      subject: `the signal "${name}"`,
      expiresAt,
      put: async (ask) =>
        controls.signal(LOCAL_CALLER, executionId, name, jsonOrText(await ask("body (JSON) > "))),
    };
  }

  /** Asks until an answer is taken, or the step no longer needs one. Never rejects. */
  async #pursue(prepare: () => Promise<Question>, signal: AbortSignal): Promise<void> {
    const ask: Ask = async (prompt) => {
      const line = await this.#lines.ask(printable(prompt), signal);
      if (line === undefined) throw new NoInput();
      return line;
    };
    let question: Question | undefined;
    while (!signal.aborted) {
      this.#held ??= [];
      try {
        question ??= await prepare();
        await question.put(ask);
        break;
      } catch (error) {
        if (error instanceof NoInput && question) this.#doWithout(question);
        else if (!signal.aborted) console.error(printable(describeThrown(error)));
        if (!(error instanceof Problem && error.status === 422)) break;
      }
    }
    this.#release();
  }

  #doWithout({ subject, expiresAt }: Question): void {
    const reason = `Standard input ended with no answer for ${subject}`;
    if (expiresAt - Date.now() > PATIENCE_MS) this.#giveUp(reason);
    else console.error(printable(`${reason}. Waiting for its timeout.`));
  }

  #release(): void {
    for (const line of this.#held ?? []) console.error(line);
    this.#held = undefined;
  }
}
