import {
  ExactNumber,
  type Json,
  oversize,
  pointer,
  type SecretReference,
  type SizeLimits,
  secretPlaceholder,
} from "@waybill/protocol";
import { NonRetryableError } from "../errors.ts";
import { isSecret } from "./secret.ts";

/** For a value that goes straight to the API, which knows its own limits. */
export const UNLIMITED: SizeLimits = { maxBytes: 2 ** 28, maxDepth: 1000 };

const ADVICE: Record<string, string> = {
  Map: "Use Object.fromEntries(…)",
  Set: "Use an array",
  bigint: "Use a string",
  Promise: "Await it",
  Uint8Array: "Use base64 text",
};

/**
 * A copy of the value as JSON. Where `JSON.stringify` would quietly lose something, this throws an
 * error that names `what` and the place. `secrets` collects references, and without it they are refused.
 */
export function storable(
  value: unknown,
  what: string,
  limits: SizeLimits,
  secrets?: SecretReference[],
): Json {
  const path: (string | number)[] = [];
  const ancestors: object[] = [];
  let values = 0;

  const refuse = (fault: string, kind = ""): never => {
    const where = path.length > 0 ? pointer(...path) : "it";
    const message = `${what} cannot be stored: ${where} ${fault}. ${ADVICE[kind] ?? "Use plain JSON data"}.`;
    throw new NonRetryableError(message, { code: "NOT_STORABLE" });
  };
  const tooLarge = (excess: string): never => {
    throw new NonRetryableError(`${what} ${excess}`, { code: "RESULT_TOO_LARGE" });
  };
  const member = (item: unknown, key: string | number): Json => {
    path.push(key);
    const copied = copy(item);
    path.pop();
    return copied;
  };

  function copy(item: unknown, mayConvert = true): Json {
    if (++values > limits.maxBytes) tooLarge(`is larger than the limit of ${limits.maxBytes} bytes`);
    if (item === null || item === undefined) return null;
    if (typeof item === "string" || typeof item === "boolean" || item instanceof ExactNumber) return item;
    if (typeof item === "number") return Number.isFinite(item) ? item + 0 : refuse(`is ${item}`);
    if (typeof item !== "object") return refuse(`is a ${typeof item}`, typeof item);
    if (isSecret(item)) {
      if (!secrets) refuse("is a secret, which only the input of an action may hold");
      secrets?.push({ path: pointer(...path), parts: [...item.parts] });
      return item.parts
        .map((part) => (typeof part === "string" ? part : secretPlaceholder(part.secret)))
        .join("");
    }
    const kind = Object.prototype.toString.call(item).slice(8, -1);
    if (item instanceof Date && Number.isNaN(item.getTime())) refuse("is an invalid date");
    if (mayConvert && "toJSON" in item && typeof item.toJSON === "function" && !ArrayBuffer.isView(item))
      return copy(item.toJSON(), false);
    if (kind !== "Object" && kind !== "Array")
      refuse(`is ${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`, kind);
    if (ancestors.includes(item)) refuse("refers to an object that holds it");
    if (ancestors.push(item) > limits.maxDepth)
      tooLarge(`nests deeper than the limit of ${limits.maxDepth} levels`);
    const copied = Array.isArray(item)
      ? Array.from(item, member)
      : Object.fromEntries(
          Object.entries(item).flatMap(([key, field]) =>
            field === undefined ? [] : [[key, member(field, key)]],
          ),
        );
    ancestors.pop();
    return copied;
  }

  const json = copy(value);
  const excess = oversize(json, limits);
  return excess ? tooLarge(excess) : json;
}
