import type { IncomingMessage } from "node:http";
import { decodeText, describeThrown, type Json, Problem, parseJson, TooDeep } from "@waybill/protocol";

/** Refuses as soon as the declared or the actual length passes the limit. */
export function readBody(incoming: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(bodyTooLarge(maxBytes));
    const cutOff = (): void =>
      reject(new Problem("MALFORMED_BODY", "The request ended before its body did."));
    if (Number(incoming.headers["content-length"]) > maxBytes) return refuse();
    if (incoming.destroyed) return cutOff();

    let chunks: Buffer[] = [];
    let length = 0;
    const collect = (chunk: Buffer): void => {
      length += chunk.length;
      if (length <= maxBytes) return void chunks.push(chunk);
      chunks = [];
      incoming.off("data", collect);
      refuse();
    };
    incoming.on("data", collect);
    incoming.on("end", () => resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks)));
    incoming.on("error", cutOff);
  });
}

export function bodyTooLarge(maxBytes: number): Problem {
  return new Problem("TOO_LARGE", `The body is larger than the limit of ${maxBytes} bytes.`, { maxBytes });
}

export function parseBody(bytes: Uint8Array, maxDepth: number): Json {
  try {
    return parseJson(decodeText(bytes), maxDepth);
  } catch (error) {
    if (error instanceof TooDeep) throw new Problem("TOO_LARGE", `The body ${error.message}.`, { maxDepth });
    throw new Problem("MALFORMED_BODY", `The body is not JSON: ${describeThrown(error)}.`);
  }
}

export function parseForm(bytes: Uint8Array): URLSearchParams {
  try {
    return new URLSearchParams(decodeText(bytes));
  } catch (error) {
    throw new Problem("MALFORMED_BODY", `The body is not a form: ${describeThrown(error)}.`);
  }
}
