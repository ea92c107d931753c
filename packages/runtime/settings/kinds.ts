import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { durationMs, field, type Json } from "@waybill/protocol";

export type ServiceName = "executor" | "orchestrator";

export interface SettingNotes {
  description: string;
  /** The only service that reads it. */
  only?: ServiceName;
  /** A second variable, read if the `WAYBILL_` one is not set. */
  alias?: string;
  /** The alias is another program's variable, so the config file goes before it too. */
  borrowed?: boolean;
}

/** One setting: its shape as written, and the value that the code gets. */
export interface Setting<Value> extends SettingNotes {
  schema: TSchema;
  fallback: Json | undefined;
  /** A path in a config file is relative to that file. */
  isPath?: boolean;
  /** Given a value that fits the schema, or the fallback. */
  read(written: Json | undefined): Value;
}

export function setting<Schema extends TSchema>(
  schema: Schema,
  fallback: Static<Schema>,
  notes: SettingNotes,
): Setting<Static<Schema>> {
  return { ...notes, schema, fallback: fallback as Json, read: (written) => written };
}

export function optional<Schema extends TSchema>(
  schema: Schema,
  notes: SettingNotes,
): Setting<Static<Schema> | undefined> {
  return { ...notes, schema, fallback: undefined, read: (written) => written };
}

export function count(fallback: number, notes: SettingNotes, minimum = 1): Setting<number> {
  return setting(Type.Integer({ minimum, maximum: 2 ** 31 - 1 }), fallback, notes);
}

/** Written as a duration above zero, read as milliseconds. */
export function span(fallback: string, notes: SettingNotes): Setting<number> {
  const schema = field.duration({ pattern: "[1-9]", hint: "It must be longer than zero." });
  return { ...notes, schema, fallback, read: (written) => Math.max(1, durationMs(String(written))) };
}

export function path<Value>(base: Setting<Value>): Setting<Value> {
  return { ...base, isPath: true };
}
