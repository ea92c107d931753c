import {
  asText,
  isJsonObject,
  type Json,
  type JsonObject,
  parseJson,
  stringifyJson,
} from "@waybill/protocol";

/** One control of a form that is drawn from a JSON Schema. */
export interface Slot {
  keys: string[];
  pointer: string;
  label: string;
  help: string | undefined;
  kind: "text" | "prose" | "number" | "check" | "choice" | "lines" | "json";
  /** As the schema has it, for people to read. */
  type: string;
  options: Json[];
  isRequired: boolean;
  initial: Json | undefined;
}

/** What each control holds, by its pointer. */
export type Texts = Record<string, string>;

const MAX_DEPTH = 3;

/** Nested objects are flattened. With no slots, the value can only be written as JSON. */
export function slotsOf(schema: unknown, above?: Slot): Slot[] {
  if (!isJsonObject(schema) || !isJsonObject(schema.properties)) return [];
  const required = Array.isArray(schema.required) ? schema.required : [];
  return Object.entries(schema.properties).flatMap(([key, given]) => {
    const own = isJsonObject(given) ? given : {};
    const name = typeof own.title === "string" ? own.title : key;
    const isRequired = required.includes(key) && (above?.isRequired ?? true);
    const inherited = valueAt(above?.initial, [key]);
    const initial = inherited === undefined ? own.default : inherited;
    const slot: Slot = {
      keys: [...(above?.keys ?? []), key],
      pointer: `${above?.pointer ?? ""}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`,
      label: above ? `${above.label} › ${name}` : name,
      help: typeof own.description === "string" ? own.description : undefined,
      kind: kindOf(own, isRequired || initial !== undefined),
      type: [own.enum ?? own.type ?? "any"].flat().map(asText).join(" | "),
      options: Array.isArray(own.enum) ? own.enum : [true, false],
      isRequired,
      initial,
    };
    const inner = slot.keys.length < MAX_DEPTH ? slotsOf(own, slot) : [];
    return inner.length > 0 ? inner : [slot];
  });
}

function kindOf(schema: JsonObject, alwaysHasValue: boolean): Slot["kind"] {
  const types = [schema.type].flat().filter((type) => type !== "null");
  const type = types.length === 1 ? types[0] : undefined;
  if (Array.isArray(schema.enum)) return "choice";
  // A checkbox cannot say "not given".
  if (type === "boolean") return alwaysHasValue ? "check" : "choice";
  if (type === "number" || type === "integer") return "number";
  if (type === "string") return Number(schema.maxLength) > 200 ? "prose" : "text";
  return type === "array" && valueAt(schema.items, ["type"]) === "string" ? "lines" : "json";
}

/** What a control shows for its part of the value. */
export function textOf(slot: Slot, whole: Json | undefined): string {
  const given = valueAt(whole, slot.keys);
  const value = given === undefined ? slot.initial : given;
  if (value === undefined) return slot.kind === "check" ? "false" : "";
  if (slot.kind === "lines" && Array.isArray(value)) return value.map(asText).join("\n");
  if (slot.kind === "text" || slot.kind === "prose") return value === null ? "" : asText(value);
  return stringifyJson(value, slot.kind === "json" ? 2 : undefined);
}

/** `base` with what has been typed. What no control has touched stays exactly as it was, or takes its default. */
export function assemble(slots: Slot[], base: JsonObject, typed: Texts): JsonObject {
  return slots.reduce((whole, slot) => {
    const text = typed[slot.pointer];
    if (text !== undefined) return withValue(whole, slot.keys, read(slot, text));
    if (valueAt(whole, slot.keys) !== undefined) return whole;
    const usual = slot.initial === undefined && slot.kind === "check" ? false : slot.initial;
    return usual === undefined ? whole : withValue(whole, slot.keys, usual);
  }, base);
}

function read({ kind }: Slot, text: string): Json | undefined {
  if (kind === "lines") return text.split("\n").filter((line) => line !== "");
  if (text === "") return undefined;
  if (kind === "text" || kind === "prose") return text;
  try {
    return parseJson(text);
  } catch {
    // The server then says what it should have been.
    return text;
  }
}

function valueAt(whole: Json | undefined, [key, ...rest]: string[]): Json | undefined {
  if (key === undefined) return whole;
  return isJsonObject(whole) && Object.hasOwn(whole, key) ? valueAt(whole[key], rest) : undefined;
}

function withValue(whole: JsonObject, [key = "", ...rest]: string[], value: Json | undefined): JsonObject {
  const before = valueAt(whole, [key]);
  const inner = rest.length > 0 ? withValue(isJsonObject(before) ? before : {}, rest, value) : value;
  const isGone = rest.length > 0 && Object.keys(inner ?? {}).length === 0;
  if (inner !== undefined && !isGone) return { ...whole, [key]: inner };
  return Object.fromEntries(Object.entries(whole).filter(([name]) => name !== key));
}
