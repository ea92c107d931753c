import { didYouMean } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { DEFAULT_EXECUTOR, destinationFor } from "../commands/routing.ts";
import { inputCheckOf } from "./checks/check.ts";
import type { Signature, Surroundings } from "./checks/findings.ts";
import type { Compiled } from "./compile/workflow.ts";

/** The actions of Waybill's own executor. */
export type ActionSignatures = (name: string) => Signature;

/** A workflow that may be called. `compiled` is absent for a file that has errors of its own. */
export interface Callable {
  name: string;
  version: string | undefined;
  compiled: Compiled | undefined;
}

/** Of several callables of one name, the first stands for the latest. */
export function surroundingsOf(
  settings: Settings,
  actions: ActionSignatures,
  callables: Callable[],
): Surroundings {
  return {
    action(name) {
      if (destinationFor({ action: name }, settings) !== DEFAULT_EXECUTOR) return undefined;
      const signature = actions(name);
      if (!settings.executorUrl) return { ...signature, certain: true };
      // An executor elsewhere may have any action, so only a built-in name, or nearly one, is worth a word.
      return "check" in signature || signature.unknown.startsWith("Did you mean")
        ? { ...signature, certain: false }
        : undefined;
    },
    workflow(name, version) {
      const named = callables.filter((callable) => callable.name === name);
      // A file with no version gets one when it is registered, which may be this one.
      const found =
        named.find((callable) => callable.version === version) ??
        named.find((callable) => !version || !callable.version);
      if (found) return found.compiled && inputCheckOf(found.compiled);
      if (named.length > 0) return { unknown: `It has no version ${version}.` };
      return {
        unknown:
          didYouMean(
            name,
            callables.map((callable) => callable.name),
          ) ?? "Register it first, or put its file in the same folder.",
      };
    },
  };
}
