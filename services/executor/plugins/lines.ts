import type { Readable } from "node:stream";

const NEWLINE = 10;
/** How much of each end of an overlong line is kept. */
const END_BYTES = 256;

export interface LineHandlers {
  line(text: string): void;
  overlong(head: string, tail: string): void;
}

/** Unlike `readline`, it holds no more than `maxBytes` of a line, whatever a plugin writes. */
export function readLines(stream: Readable, maxBytes: number, handlers: LineHandlers): void {
  let pieces: Buffer[] = [];
  let bytes = 0;
  let head: string | undefined;

  const add = (piece: Buffer): void => {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes <= maxBytes) return;
    const held = Buffer.concat(pieces);
    head ??= held.toString("utf8", 0, END_BYTES);
    pieces = [held.subarray(-END_BYTES)];
  };
  const finish = (): void => {
    const [text, start] = [Buffer.concat(pieces).toString().trimEnd(), head];
    [pieces, bytes, head] = [[], 0, undefined];
    if (start !== undefined) handlers.overlong(start, text);
    else if (text) handlers.line(text);
  };

  stream.on("data", (chunk: Buffer) => {
    let from = 0;
    for (let end = chunk.indexOf(NEWLINE); end !== -1; end = chunk.indexOf(NEWLINE, from)) {
      add(chunk.subarray(from, end));
      finish();
      from = end + 1;
    }
    add(chunk.subarray(from));
  });
  stream.on("end", finish);
}
