import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { JSONRPCMessage } from "@modelcontextprotocol/sdk/types.js";
import { describeThrown, isJsonObject, parseJson, stringifyJson } from "@waybill/protocol";
import { systemClock, within } from "@waybill/runtime";
import { readLines } from "./lines.ts";

/** The JSON-RPC error that stands in for an answer too large to read. */
export const ANSWER_TOO_LARGE = -32_413;

const LOG_LINE_BYTES = 8192;
const GRACE_MS = 1000;

/** A message's own id is at one end or the other of it. */
const ID_FIRST = /^\s*\{\s*(?:"jsonrpc"\s*:\s*"2\.0"\s*,\s*)?"id"\s*:\s*(\d+)\s*,/;
const ID_LAST = /,\s*"id"\s*:\s*(\d+)\s*(?:,\s*"jsonrpc"\s*:\s*"2\.0"\s*)?\}$/;

export interface ProcessOptions {
  command: string;
  args: string[];
  cwd: string | undefined;
  /** The whole of its environment. */
  env: Record<string, string>;
  maxMessageBytes: number;
  /** For each line of stderr, and each on stdout that is not a message. */
  print(line: string): void;
}

/**
 * MCP over a child's stdio. The SDK's own transport rounds large integers, drops the connection at one large
 * answer, does not say how the child ended, and kills only a launcher such as `npx`, not the server under it.
 */
export class ProcessTransport implements Transport {
  onmessage?: (message: JSONRPCMessage) => void;
  onclose?: () => void;
  /** Why the process is gone or going; nothing while it is well. */
  ending: string | undefined;
  readonly #options: ProcessOptions;
  #child: ChildProcessWithoutNullStreams | undefined;
  #closed: Promise<void> = Promise.resolve();

  constructor(options: ProcessOptions) {
    this.#options = options;
  }

  async start(): Promise<void> {
    const { command, args, cwd, env, maxMessageBytes, print } = this.#options;
    // A process group of its own can be killed as a whole, and Ctrl-C does not cut its calls short.
    const child = spawn(command, args, { cwd, env, detached: process.platform !== "win32" });
    this.#child = child;
    this.#closed = new Promise<void>((resolve) => child.on("close", () => resolve())).then(() =>
      this.onclose?.(),
    );
    child.on("error", (error) => {
      this.ending ??= `it could not be run (${describeThrown(error)}); check its command and cwd`;
    });
    child.on("exit", (code, signal) => {
      this.kill(signal ? `it was ended by ${signal}` : `it exited with code ${code}`);
      // Something that left the group may still hold the pipes open.
      void within(systemClock, GRACE_MS, this.#closed).then(() => {
        child.stdout.destroy();
        child.stderr.destroy();
      });
    });
    // A child that stopped reading is found by its exit or by a ping.
    child.stdin.on("error", () => {});
    readLines(child.stderr, LOG_LINE_BYTES, { line: print, overlong: (head) => print(`${head}…`) });
    readLines(child.stdout, maxMessageBytes, {
      line: (text) => this.#receive(text),
      overlong: (head, tail) => this.#refuse(head, tail),
    });
    await once(child, "spawn");
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.#child?.stdin.write(`${stringifyJson(message)}\n`);
  }

  /** Settles once the process has gone. */
  get closed(): Promise<void> {
    return this.#closed;
  }

  /** In the order that MCP asks for: end of input, SIGTERM, SIGKILL. */
  async close(): Promise<void> {
    this.#child?.stdin.end();
    for (const signal of ["SIGTERM", "SIGKILL"] as const) {
      await within(systemClock, GRACE_MS, this.#closed);
      if (this.ending === undefined) this.#signal(signal);
    }
    await this.#closed;
  }

  kill(why: string): void {
    if (this.ending !== undefined) return;
    this.ending = why;
    this.#signal("SIGKILL");
  }

  #signal(signal: NodeJS.Signals): void {
    const pid = this.#child?.pid;
    try {
      if (pid) process.kill(process.platform === "win32" ? pid : -pid, signal);
    } catch {
      // The group is empty already.
    }
  }

  #receive(text: string): void {
    const message = messageIn(text);
    if (message) this.onmessage?.(message);
    else this.#options.print(text.slice(0, LOG_LINE_BYTES));
  }

  /** Fails the one call that it answers, if that can be told; otherwise that call would wait for ever. */
  #refuse(head: string, tail: string): void {
    const id = (ID_FIRST.exec(head) ?? ID_LAST.exec(tail))?.[1];
    const error = { code: ANSWER_TOO_LARGE, message: "The answer is too large" };
    if (id) this.onmessage?.({ jsonrpc: "2.0", id: Number(id), error });
    else this.kill(`it wrote a line of more than ${this.#options.maxMessageBytes} bytes`);
  }
}

/** The SDK checks the rest of its shape. */
function messageIn(text: string): JSONRPCMessage | undefined {
  try {
    const value = parseJson(text);
    return isJsonObject(value) && value.jsonrpc === "2.0" ? (value as JSONRPCMessage) : undefined;
  } catch {
    return undefined;
  }
}
