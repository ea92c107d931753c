import { type Static, Type } from "@sinclair/typebox";
import {
  asText,
  durationMs,
  type FieldError,
  field,
  isJsonObject,
  type Json,
  pointer,
} from "@waybill/protocol";

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
const HEADER_NAME = /^[!#$%&'*+.^_`|~\w-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
const MANAGED_HEADERS = new Set([
  "connection",
  "content-length",
  "expect",
  "keep-alive",
  "transfer-encoding",
  "upgrade",
]);

const scalars = ["string", "number", "boolean", "null"];

const Auth = Type.Object(
  {
    type: field.oneOf(["bearer", "basic", "apiKey"]),
    token: Type.Optional(Type.String()),
    username: Type.Optional(Type.String()),
    password: Type.Optional(Type.String()),
    headerName: Type.Optional(Type.String()),
    headerValue: Type.Optional(Type.String()),
  },
  { additionalProperties: false },
);

const AUTH_NEEDS = { bearer: ["token"], basic: ["username"], apiKey: ["headerName", "headerValue"] } as const;

/** The fields of a request, for the schemas of the actions that send one. */
export const requestFields = {
  url: Type.String({ format: "http-url" }),
  method: Type.Optional(field.oneOf([...METHODS, ...METHODS.map((method) => method.toLowerCase())])),
  query: Type.Optional(
    field.anyObject({
      additionalProperties: { type: [...scalars, "array"], items: { type: scalars } },
      description: "Added to the URL. A list repeats its key; null leaves it out.",
    }),
  ),
  headers: Type.Optional(field.anyObject({ additionalProperties: { type: scalars } })),
  body: Type.Optional(field.anyJson()),
  bodyEncoding: Type.Optional(
    field.oneOf(["json", "form", "text", "raw", "base64"], {
      description: "Defaults to text for a string, else json. raw is text with no Content-Type.",
    }),
  ),
  auth: Type.Optional(Auth),
  timeout: Type.Optional(
    Type.Unsafe<string | number>({
      type: ["string", "number"],
      format: "waybill-duration",
      exclusiveMinimum: 0,
      description: "A duration, or milliseconds.",
    }),
  ),
  expect: Type.Optional(
    Type.Unsafe<number | string | (number | string)[]>({
      type: ["integer", "string", "array"],
      pattern: "^[1-5](\\d\\d|xx)$",
      items: { type: ["integer", "string"], pattern: "^[1-5](\\d\\d|xx)$" },
      description: "Statuses of 400 or more that are not failures, such as 404 or 4xx.",
      hint: "Give statuses such as 404 or 4xx.",
    }),
  ),
  failOnErrorStatus: Type.Optional(
    Type.Boolean({ default: true, description: "With false, no status is a failure." }),
  ),
  followRedirects: Type.Optional(Type.Boolean({ default: true })),
  maxRedirects: Type.Optional(Type.Integer({ minimum: 0, maximum: 20, default: 10 })),
  tlsSkipVerify: Type.Optional(
    Type.Boolean({ default: false, description: "Accepts any certificate from the URL's own host." }),
  ),
};

const RequestSpec = Type.Object(requestFields);
export type RequestSpec = Static<typeof RequestSpec>;

export function checkRequest(
  { headers = {}, auth, body, bodyEncoding, timeout }: Partial<RequestSpec>,
  at = "",
): FieldError[] {
  const errors: FieldError[] = [];
  const refuse = (message: string, ...path: string[]): number =>
    errors.push({ path: at + pointer(...path), message });
  const checkValue = (value: Json | undefined, ...path: string[]): void => {
    if (!HEADER_VALUE.test(asText(value ?? "")))
      refuse("must be one line of Latin-1 text to go in a header", ...path);
  };

  for (const [name, value] of Object.entries(headers)) {
    if (!HEADER_NAME.test(name)) refuse("is not a valid header name", "headers", name);
    else if (MANAGED_HEADERS.has(name.toLowerCase()))
      refuse("is set by the HTTP client itself", "headers", name);
    checkValue(value, "headers", name);
  }
  if (auth) {
    for (const key of AUTH_NEEDS[auth.type]) if (auth[key] === undefined) refuse("is required", "auth", key);
    if (!HEADER_NAME.test(auth.headerName ?? "X")) refuse("is not a valid header name", "auth", "headerName");
    checkValue(auth.token, "auth", "token");
    checkValue(auth.headerValue, "auth", "headerValue");
  }
  if (typeof timeout === "string" && durationMs(timeout) === 0) refuse("must be longer than zero", "timeout");
  if (bodyEncoding === "form" && !isJsonObject(body))
    refuse("must be an object to be sent as a form", "body");
  if (bodyEncoding === "base64" && !(typeof body === "string" && /^[\w+/\s-]*={0,2}\s*$/.test(body))) {
    refuse("must be a base64 string", "body");
  }
  return errors;
}
