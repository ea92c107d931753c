import { createInterface, type Interface } from "node:readline";

/** Standard input, a line at a time. Lines that were piped in early are kept for the questions to come. */
export class Lines {
  readonly #kept: string[] = [];
  #reader: Interface | undefined;
  #ended = false;
  #wake = (): void => {};

  /** Nothing once the input has ended. Rejects if the signal aborts first. */
  async ask(prompt: string, signal: AbortSignal): Promise<string | undefined> {
    this.#open();
    process.stderr.write(prompt);
    const wake = (): void => this.#wake();
    signal.addEventListener("abort", wake);
    while (this.#kept.length === 0 && !this.#ended && !signal.aborted) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    signal.removeEventListener("abort", wake);
    const line = signal.aborted ? undefined : this.#kept.shift();
    // A terminal has echoed what was typed; a pipe has not.
    if (!process.stdin.isTTY || line === undefined) process.stderr.write(`${line ?? ""}\n`);
    signal.throwIfAborted();
    return line?.replace(/^\ufeff/, "").trim();
  }

  close(): void {
    this.#reader?.close();
  }

  #open(): void {
    this.#ended ||= process.stdin.readableEnded;
    this.#reader ??= createInterface({ input: process.stdin, terminal: false, crlfDelay: Infinity })
      .on("line", (line) => {
        this.#kept.push(line);
        this.#wake();
      })
      .on("close", () => {
        this.#ended = true;
        this.#wake();
      });
  }
}
