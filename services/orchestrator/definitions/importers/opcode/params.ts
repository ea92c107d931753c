import { dirname, isAbsolute, join } from "node:path";
import { isJsonObject, type Json, type JsonObject, pointer } from "@waybill/protocol";
import { goTimeout } from "./durations.ts";
import { template, type Yield } from "./placeholders.ts";
import type { Scope } from "./scope.ts";

/** Translates the value of one parameter, which is at `at`. Nothing leaves it out. */
export type Param = (value: Json, at: string, scope: Scope) => Json | undefined;

const yielding =
  (yields: Yield): Param =>
  (value, at, scope) =>
    template(value, at, yields, scope);

export const text = yielding("text");
export const free = yielding("free");
export const typed = yielding("typed");

/** For a parameter whose default an empty text stands for. */
export const word: Param = (value, at, scope) => (value === "" ? undefined : text(value, at, scope));

/** A list or a map of texts, which may also come whole from one placeholder. */
export const texts: Param = (value, at, scope) =>
  (typeof value === "string" ? typed : text)(value, at, scope);

export const timeout: Param = (value, at, scope) =>
  typeof value === "string" && !hasPlaceholder(value)
    ? scope.notes.at(at, undefined, () => goTimeout(value || undefined))
    : text(value, at, scope);

/** A relative path that is written in the file starts at the file. One that comes from data starts where ours do. */
export const filePath: Param = (value, at, scope) => {
  const { file, sharedWithExecutor } = scope.home;
  return pathFrom(sharedWithExecutor && file ? dirname(file) : undefined, text(value, at, scope));
};

export function pathFrom(folder: string | undefined, path: Json | undefined): Json | undefined {
  if (!folder || typeof path !== "string" || path.startsWith("${{") || isAbsolute(path)) return path;
  return hasPlaceholder(path) ? `${folder}/${path}` : join(folder, path);
}

export function hasPlaceholder(value: Json | undefined): boolean {
  return typeof value === "string" && value.includes("${{");
}

/** The parameters that an action knows, under our names. OPCODE ignores any other. */
export function pick(given: JsonObject, known: Record<string, Param>, at: string, scope: Scope): JsonObject {
  const picked: JsonObject = {};
  const origins: Record<string, string> = {};
  for (const [name, param] of Object.entries(known)) {
    const ours = name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
    origins[ours] = pointer(name);
    const value = given[name];
    const translated =
      value === undefined || (value === null && param !== free)
        ? undefined
        : param(value, at + pointer(name), scope);
    if (translated !== undefined) picked[ours] = translated;
  }
  return scope.notes.mark(picked, at, origins);
}

export const auth: Param = (value, at, scope) => {
  if (!isJsonObject(value)) return typed(value, at, scope);
  if (!value.type) return undefined;
  const fields = {
    type: text,
    token: text,
    username: text,
    password: text,
    header_name: text,
    header_value: text,
  };
  return pick({ ...value, type: value.type === "api_key" ? "apiKey" : value.type }, fields, at, scope);
};
