import { isUtf8 } from "node:buffer";
import { createHash, createHmac, randomUUID } from "node:crypto";
import { Type } from "@sinclair/typebox";
import { closed, FailureError, failure, field } from "@waybill/protocol";
import { defineAction } from "../action.ts";

const ALGORITHMS = ["sha256", "sha384", "sha512", "sha1", "md5"] as const;
const ENCODINGS = ["base64", "base64url", "hex"] as const;
type Encoding = (typeof ENCODINGS)[number];

const data = Type.String({ description: "Text, taken as UTF-8." });
const algorithm = Type.Optional(
  field.oneOf(ALGORITHMS, { default: "sha256", description: "The hash function." }),
);
const encoding = Type.Optional(
  field.oneOf(ENCODINGS, { default: "base64", description: "How bytes are written as text." }),
);
const digest = Type.String({ description: "In lower-case hex." });

const hash = defineAction({
  name: "crypto.hash",
  version: 1,
  description: "Hashes a text.",
  input: Type.Object({ data, algorithm }, closed),
  output: Type.Object({ hash: digest, algorithm: field.oneOf(ALGORITHMS) }),
  idempotent: true,
  pure: true,
  run: async ({ data, algorithm = "sha256" }) => ({
    hash: createHash(algorithm).update(data).digest("hex"),
    algorithm,
  }),
});

const hmac = defineAction({
  name: "crypto.hmac",
  version: 1,
  description: "Signs a text with a shared key.",
  input: Type.Object(
    { data, key: Type.String({ minLength: 1, description: "Taken as UTF-8. Use a secret." }), algorithm },
    closed,
  ),
  output: Type.Object({ hmac: digest, algorithm: field.oneOf(ALGORITHMS) }),
  idempotent: true,
  pure: true,
  run: async ({ data, key, algorithm = "sha256" }) => ({
    hmac: createHmac(algorithm, key).update(data).digest("hex"),
    algorithm,
  }),
});

const uuid = defineAction({
  name: "crypto.uuid",
  version: 1,
  description: "Makes a random UUID (version 4).",
  input: field.nullable(Type.Object({}, closed)),
  output: Type.Object({ uuid: Type.String({ format: "uuid" }) }),
  // A run that was cut off showed its UUID to nobody.
  idempotent: true,
  pure: true,
  run: async () => ({ uuid: randomUUID() }),
});

const encode = defineAction({
  name: "crypto.encode",
  version: 1,
  description: "Writes a text as base64, base64url or hex.",
  input: Type.Object({ data, encoding }, closed),
  output: Type.Object({ encoded: Type.String() }),
  idempotent: true,
  pure: true,
  run: async ({ data, encoding = "base64" }) => ({ encoded: Buffer.from(data).toString(encoding) }),
});

const decode = defineAction({
  name: "crypto.decode",
  version: 1,
  description: "Reads base64, base64url or hex back into text.",
  input: Type.Object(
    { data: Type.String({ description: "Encoded UTF-8. White space and padding are optional." }), encoding },
    closed,
  ),
  output: Type.Object({ decoded: Type.String() }),
  idempotent: true,
  pure: true,
  run: async ({ data, encoding = "base64" }) => ({ decoded: decodeText(data, encoding) }),
});

export const CRYPTO_ACTIONS = [hash, hmac, uuid, encode, decode];

function decodeText(written: string, encoding: Encoding): string {
  const bare = (text: string): string =>
    encoding === "hex" ? text.toLowerCase() : text.replace(/={1,2}$/, "");
  const text = bare(written.replace(/\s+/g, ""));
  const bytes = Buffer.from(text, encoding);
  // Node skips what it cannot read, so only the way back shows that all of it was read.
  if (bare(bytes.toString(encoding)) !== text)
    throw invalid(`/data is not valid ${encoding}. Check that it is whole, and that this is its encoding`);
  if (!isUtf8(bytes))
    throw invalid("/data decodes to bytes that are not UTF-8 text. Keep binary data encoded");
  return bytes.toString();
}

function invalid(message: string): FailureError {
  return new FailureError(failure("INVALID_INPUT", message));
}
