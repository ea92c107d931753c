import type { Readable } from "node:stream";
import { ErrorCode } from "@modelcontextprotocol/sdk/types.js";
import { stringifyJson } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { type Reading, readMessage, rpcFailure } from "./messages.ts";

const NEWLINE = 10;

export function lineOf(message: unknown): string {
  return `${stringifyJson(message)}\n`;
}

/** The messages of stdio, one a line. A line past the limit is refused without being kept. */
export async function* messagesIn(input: Readable, settings: Settings): AsyncGenerator<Reading> {
  const { maxBodyBytes } = settings;
  let pieces: Buffer[] = [];
  let length = 0;
  const add = (piece: Buffer): void => {
    length += piece.length;
    if (length <= maxBodyBytes) pieces.push(piece);
  };
  const take = (): Reading[] => {
    const [line, fits] = [Buffer.concat(pieces), length <= maxBodyBytes];
    [pieces, length] = [[], 0];
    if (fits) return line.toString().trim() ? [readMessage(line, settings)] : [];
    const text = `The message is larger than the limit of ${maxBodyBytes} bytes (maxBodyBytes).`;
    return [{ failure: rpcFailure(ErrorCode.InvalidRequest, text, idAtEitherEnd(line, tail)) }];
  };

  let tail = "";
  for await (const chunk of input as AsyncIterable<Buffer>) {
    for (let start = 0; start < chunk.length; ) {
      const found = chunk.indexOf(NEWLINE, start);
      const end = found === -1 ? chunk.length : found;
      add(chunk.subarray(start, end));
      tail = (tail + chunk.toString("utf8", Math.max(start, end - 200), end)).slice(-200);
      if (found !== -1) yield* take();
      start = end + 1;
    }
  }
  yield* take();
}

const ID = /"id"\s*:\s*(\d{1,15}|"[\w.:-]*")/.source;
const ID_FIRST = new RegExp(`^\\s*\\{[^{]*?${ID}`);
const ID_LAST = new RegExp(`${ID}[^{}]*\\}\\s*$`);

/** A refusal with no id leaves its client waiting, and the id is outside `params`: before it or after it. */
function idAtEitherEnd(head: Buffer, tail: string): string | number | null {
  const written = (ID_FIRST.exec(head.toString("utf8", 0, 200)) ?? ID_LAST.exec(tail))?.[1];
  if (written === undefined) return null;
  return written.startsWith('"') ? written.slice(1, -1) : Number(written);
}
