import { type Json, parseJson } from "@waybill/protocol";
import {
  binary,
  type Cel,
  call,
  interpolate,
  literal,
  member,
  NULL,
  pathOr,
  placeholder,
  ternary,
  variable,
} from "../cel.ts";
import { keysOf, looksLikeReference, read, type Scope } from "./references.ts";
import type { Field } from "./schema.ts";
import { failing, mapTexts } from "./values.ts";

/** What the placeholders of one step can read. */
export interface Sources {
  scope: Scope;
  declared: Field[];
  inputs: Cel;
  callbackUrl?: Cel;
}

type Pieces = (string | Cel)[];

const DOLLAR = /\$\{\s*([\w.[\]*-]+)\s*\}/;
const BRACES = /\{\{\s*([\w.[\]*-]+)\s*\}\}/;
const SECRET = /^secrets\.\w+$/;
/** Stands in a JSON template for a placeholder that is not between quotes. */
const UNQUOTED = "\u{e000}";

/** `replace` is given each name and the text before it. If it gives nothing, the placeholder stays as text. */
export function piecesOf(
  text: string,
  pattern: RegExp,
  replace: (name: string, before: string) => Cel | undefined,
): Pieces {
  const pieces: Pieces = [];
  let position = 0;
  for (const match of text.matchAll(new RegExp(pattern, "g"))) {
    const value = replace(match[1] ?? match[2] ?? "", text.slice(0, match.index));
    if (!value) continue;
    pieces.push(text.slice(position, match.index), value);
    position = match.index + match[0].length;
  }
  return [...pieces, text.slice(position)].filter((piece) => piece !== "");
}

/** A step's input or a reference, or nothing if the name is neither. */
function lookUp(name: string, at: string, { scope, declared, inputs }: Sources): Cel | undefined {
  const isInput = (dotted: string): boolean => declared.some((field) => field.name === dotted.split(".")[0]);
  const own = [name, name.replace(/^inputs\./, "")].find(isInput);
  if (own) return pathOr(inputs, keysOf(own), NULL);
  return looksLikeReference(name) ? read(name, at, scope, NULL) : undefined;
}

/** In a prompt or a message, a name that means nothing stays as it is, and null is no text. */
export function prose(text: string, at: string, sources: Sources, alsoDollars = false): string {
  const pattern = alsoDollars ? new RegExp(`${BRACES.source}|${DOLLAR.source}`) : BRACES;
  return interpolate(
    piecesOf(text, pattern, (name) => {
      const value = lookUp(name, at, sources);
      return value && call("text", ternary(binary(value, "==", NULL), literal(""), value));
    }),
  );
}

/** In a request, a value that is missing or null fails the step. */
function demanded(name: string, at: string, sources: Sources): Cel {
  if (name === "callback_url" && sources.callbackUrl) return sources.callbackUrl;
  const isVariable = /^[A-Z][A-Z\d_]*$/.test(name);
  const value =
    lookUp(name, at, sources) ?? (isVariable ? read(`env.${name}`, at, sources.scope, NULL) : undefined);
  const missing = failing(`The placeholder \${${name}} has no value`);
  if (!value)
    sources.scope.notes.warn(
      at,
      `has \${${name}}, which never has a value`,
      "Name an input of the step, or write a reference.",
    );
  return value ? ternary(binary(value, "==", NULL), missing, value) : missing;
}

/** In the query of a URL, a value is encoded, so that it stays one value. */
export function requestText(text: string, at: string, sources: Sources, isUrl = false): string {
  return interpolate(
    piecesOf(text, DOLLAR, (name, before) => {
      if (SECRET.test(name)) return member(variable("secrets"), name.slice("secrets.".length));
      return call(isUrl && before.includes("?") ? "urlEncode" : "text", demanded(name, at, sources));
    }),
  );
}

/** A template that is JSON becomes a value, so that a quote in the data cannot end a string. */
export function jsonTemplate(template: Json, at: string, sources: Sources): Json | undefined {
  const parsed = typeof template === "string" ? parsedTemplate(template) : template;
  if (parsed === undefined) return undefined;
  return mapTexts(parsed, (text) =>
    text.startsWith(UNQUOTED)
      ? placeholder(demanded(text.slice(1), at, sources))
      : requestText(text, at, sources),
  );
}

function parsedTemplate(text: string): Json | undefined {
  const stringOrPlaceholder = new RegExp(`"(?:[^"\\\\]|\\\\.)*"|${DOLLAR.source}`, "g");
  try {
    const quoted = text.replace(stringOrPlaceholder, (whole, name) =>
      name ? `"${UNQUOTED}${name}"` : whole,
    );
    return /^\s*[{[]/.test(text) ? parseJson(quoted, 32) : undefined;
  } catch {
    return undefined;
  }
}
