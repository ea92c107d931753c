import { asText, excerpt, isJsonObject, type Json, mapValues, pointer } from "@waybill/protocol";
import {
  binary,
  type Cel,
  call,
  interpolate,
  type Key,
  literal,
  NULL,
  path,
  pathOr,
  ternary,
  variable,
} from "../cel.ts";
import { Untranslatable } from "../importer.ts";
import { lineOf, topOf } from "./plan.ts";
import { type Access, access, type Scope } from "./scope.ts";

export type Piece = string | { path: string };

/**
 * What a placeholder that stands alone gives: always text; text, except that objects and lists pass
 * through; or the value as it is, for a parameter that can only be a number or a boolean.
 */
export type Yield = "text" | "free" | "typed";

const ROOT = /^[A-Za-z_]\w*/;
const KEY = /\.([^.[\]\s'"()=!<>&|+*/?,{}]+(?: +[\p{L}\p{N}_]+)*)|\[(\d+)\]|\['([^']*)'\]|\["([^"]*)"\]/guy;

/** Literal text and placeholders, in order. */
export function splitTemplate(text: string): Piece[] {
  const pieces: Piece[] = [];
  let position = 0;
  for (let open = text.indexOf("${{"); open !== -1; open = text.indexOf("${{", position)) {
    const close = text.indexOf("}}", open);
    if (close === -1) throw new Untranslatable("has a ${{ that is never closed", "Close it with }}.");
    pieces.push(text.slice(position, open), { path: text.slice(open + 3, close).trim() });
    position = close + 2;
  }
  return [...pieces, text.slice(position)].filter((piece) => piece !== "");
}

/** `a.b-c[0]['d']`, or nothing if it is more than a path. */
export function parsePath(text: string): { root: string; keys: Key[] } | undefined {
  const [root] = ROOT.exec(text) ?? [];
  if (root === undefined) return undefined;
  const found = [...text.slice(root.length).matchAll(KEY)];
  if (found.reduce((read, [part]) => read + part.length, root.length) < text.length) return undefined;
  const keys = found.map(([, dotted, index, single, double]) =>
    index === undefined ? (dotted ?? single ?? double ?? "") : Number(index),
  );
  return { root, keys };
}

export function accessOf(text: string, scope: Scope): Access {
  const parsed = parsePath(text);
  if (!parsed) {
    const hint = "A placeholder holds a path, such as steps.fetch.output.body. To compute, use expr.eval.";
    throw new Untranslatable(`has \${{${excerpt(text, 60)}}}, which is not a path`, hint);
  }
  const { root, keys } = parsed;
  if (root !== "secrets")
    return access(root, keys, text.startsWith("steps[") ? "expression" : "placeholder", scope);
  if (keys.length === 1 && /^[A-Za-z_]\w*$/.test(String(keys[0])))
    return { base: variable("secrets"), keys, isText: true };
  throw new Untranslatable(
    `has \${{${text}}}, which cannot name a secret`,
    "Use letters, digits and underscores.",
  );
}

/** A value of the file as one of our templates. Faults are noted at `at` and below. */
export function template(value: Json, at: string, yields: Yield, scope: Scope): Json {
  if (Array.isArray(value))
    return value.map((item, index) => template(item, at + pointer(index), yields, scope));
  if (isJsonObject(value)) {
    return mapValues(value, (item, key) => {
      if (key.includes("${{"))
        scope.notes.refuse(
          at + pointer(key),
          "has a placeholder in its name",
          "Use placeholders in values only.",
        );
      return template(item, at + pointer(key), yields, scope);
    });
  }
  if (typeof value !== "string") return yields === "text" && value !== null ? asText(value) : value;
  return scope.notes.at(at, "${{ '' }}", () => {
    const pieces = splitTemplate(value);
    return interpolate(
      pieces.map((piece) => {
        if (typeof piece === "string") return piece;
        const { base, keys, isText } = accessOf(piece.path, scope);
        const read = path(base, ...keys);
        if (pieces.length > 1 || isText || yields === "typed") return read;
        return call(yields === "text" ? "text" : "textIfScalar", read);
      }),
    );
  });
}

/** For what a decision shows: a path, bare or in a placeholder, that leads nowhere stays as it is written. */
export function shown(value: Json, scope: Scope, bare = true): Json {
  if (Array.isArray(value)) return value.map((item) => shown(item, scope));
  if (isJsonObject(value)) return mapValues(value, (item) => shown(item, scope));
  if (typeof value !== "string") return value;
  const isPath = bare && /^\w+[.[]|^inputs$/.test(value) && !value.includes("${{");
  const pieces = isPath
    ? [{ path: value.trim() }]
    : (unlessUntranslatable(() => splitTemplate(value)) ?? [value]);
  return interpolate(
    pieces.map((piece) => {
      if (typeof piece === "string") return piece;
      const written = isPath ? value : `\${{${piece.path}}}`;
      return unlessUntranslatable(() => readOr(piece.path, written, scope)) ?? written;
    }),
  );
}

function readOr(text: string, written: string, scope: Scope): Cel | undefined {
  if (text.startsWith("secrets")) return undefined;
  const { base, keys, step } = accessOf(text, scope);
  const { at } = scope;
  if (step && topOf(step) === topOf(at) && (step.order > at.order || lineOf(at).includes(step)))
    return undefined;
  if (step && keys.length === 0) return ternary(binary(base, "==", NULL), literal(written), base);
  return pathOr(base, keys, literal(written));
}

function unlessUntranslatable<Value>(translate: () => Value): Value | undefined {
  try {
    return translate();
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
