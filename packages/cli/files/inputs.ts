import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { decodeText, describeThrown, type Json, parseJson, type SizeLimits } from "@waybill/protocol";
import { StartupError } from "@waybill/runtime";

export const JSON_INPUT = "JSON, @FILE, or - for standard input";

/** The value of an argument that holds JSON or says where to find it. `name` is the argument's, for errors. */
export async function readJsonInput(
  text: string,
  name: string,
  { maxBytes, maxDepth }: SizeLimits,
): Promise<Json> {
  try {
    // Not readFileSync: once that has read a pipe, Node 20 stops resolving the links in node_modules.
    const bytes =
      text === "-"
        ? await buffer(process.stdin)
        : text.startsWith("@")
          ? await readFile(text.slice(1))
          : Buffer.from(text);
    if (bytes.length > maxBytes) throw new Error(`it is larger than the limit of ${maxBytes} bytes`);
    return parseJson(decodeText(bytes), maxDepth);
  } catch (error) {
    throw new StartupError(`${name} cannot be read as JSON: ${describeThrown(error)}`);
  }
}

export async function readUserFile(file: string): Promise<Buffer> {
  return readFile(file).catch((error: unknown) => {
    throw new StartupError(`Cannot read ${file}: ${describeThrown(error)}`);
  });
}
