import { type FieldError, type Json, type JsonObject, pointer, pointerParts } from "@waybill/protocol";
import type { WorkflowDefinition } from "../schema/workflow.ts";
import type { Home } from "./home.ts";

/** Reads another system's workflow files. It only translates: what runs is a definition in our own format. */
export interface Importer {
  /** As the API names it. */
  format: string;
  /** By content alone, and never true of a file in our own format. */
  recognises(file: JsonObject): boolean;
  /** Gives nothing only if it has noted an error. With any error noted, the definition is never run. */
  translate(file: JsonObject, context: ImportContext): WorkflowDefinition | undefined;
}

export interface ImportContext {
  notes: Notes;
  home: Home;
  /** The characters of the scalar at a JSON Pointer, for a version such as 1.10. */
  written(path: string): string | undefined;
}

/** Thrown from deep inside a translation, and noted by whoever knows the place. */
export class Untranslatable extends Error {
  readonly hint: string;

  constructor(message: string, hint: string) {
    super(message);
    this.hint = hint;
  }
}

interface Origin {
  path: string;
  keys: Record<string, string>;
}

/** What an importer has to say about a file. Every path is a JSON Pointer into that file. */
export class Notes {
  readonly errors: FieldError[] = [];
  readonly warnings: FieldError[] = [];
  readonly #origins = new WeakMap<object, Origin>();

  refuse(path: string, message: string, hint: string): void {
    this.errors.push({ path, message, hint });
  }

  /** For the faults that a schema found. One with no hint of its own points to the format's `manual`. */
  refuseShape(errors: FieldError[], manual: string): void {
    for (const { path, message, hint } of errors)
      this.refuse(path, message, hint ?? (message === "is required" ? "Add it." : `See ${manual}.`));
  }

  warn(path: string, message: string, hint: string): void {
    this.warnings.push({ path, message, hint });
  }

  /** Notes an `Untranslatable` at `path`, and carries on with the stand-in so that one pass finds every fault. */
  at<Value>(path: string, standIn: Value, translate: () => Value): Value {
    try {
      return translate();
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      this.refuse(path, error.message, error.hint);
      return standIn;
    }
  }

  /** Says where a map of the translation came from. `keys` gives, relative to that, the keys that were renamed. */
  mark<Made extends object>(made: Made, path: string, keys: Record<string, string> = {}): Made {
    this.#origins.set(made, { path, keys });
    return made;
  }

  /** The place in the file that gave rise to a place in its translation. */
  trace(definition: WorkflowDefinition, path: string): string {
    let value = definition as unknown as Json | undefined;
    let traced = "";
    for (const key of [...pointerParts(path), undefined]) {
      const holder = typeof value === "object" && value !== null ? (value as JsonObject) : undefined;
      const origin = holder && this.#origins.get(holder);
      traced = origin?.path ?? traced;
      if (key === undefined) break;
      traced += origin && Object.hasOwn(origin.keys, key) ? origin.keys[key] : pointer(key);
      value = holder?.[key];
    }
    return traced;
  }
}
