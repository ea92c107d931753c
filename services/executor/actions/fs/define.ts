import {
  type Static,
  type TBoolean,
  type TOptional,
  type TSchema,
  type TString,
  Type,
} from "@sinclair/typebox";
import type { Json } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { type Action, defineAction } from "../action.ts";
import { explained } from "./errors.ts";
import { Roots } from "./roots.ts";

const DISABLED =
  "The fs.* actions are off. To turn them on, set fsRoots (WAYBILL_FS_ROOTS) to the folders they may use.";

export function pathField(what: string): TString {
  return Type.String({
    minLength: 1,
    maxLength: 4096,
    pattern: "^[^\\u0000]*$",
    hint: "A path cannot hold a NUL character.",
    description: `${what}: absolute, or relative to the first of \`fsRoots\`.`,
  });
}

export function flag(description: string): TOptional<TBoolean> {
  return Type.Optional(Type.Boolean({ default: false, description }));
}

export interface FsContext {
  roots: Roots;
  settings: Settings;
  signal: AbortSignal;
}

interface FsAction<Schema extends TSchema>
  extends Pick<Action<Static<Schema>>, "name" | "description" | "output" | "idempotent" | "check"> {
  input: Schema;
  run(input: Static<Schema>, context: FsContext): Promise<Json>;
}

/** Adds what every `fs.*` action shares: the switch, the roots, and codes for system errors. */
export function defineFsAction<Schema extends TSchema>(
  action: FsAction<Schema>,
): (settings: Settings) => Action {
  return (settings) =>
    defineAction<Schema>({
      ...action,
      version: 1,
      ...(settings.fsRoots.length === 0 && { disabled: DISABLED }),
      async run(input, { signal }) {
        try {
          const roots = await Roots.of(settings.fsRoots, "fsRoots");
          signal.throwIfAborted();
          return await action.run(input, { roots, settings, signal });
        } catch (error) {
          throw explained(error);
        }
      },
    });
}
