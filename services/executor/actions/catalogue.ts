import {
  actionName,
  actionTrn,
  DEFAULT_TENANT,
  didYouMean,
  type FieldError,
  fieldErrors,
  type Json,
  Problem,
  parseTrn,
  suggest,
} from "@waybill/protocol";
import type { Action } from "./action.ts";
import { echo, fail, sleepAction } from "./core.ts";
import { external } from "./external.ts";
import { httpGet, httpPost, httpRequest } from "./http/actions.ts";

const BUILT_IN: Action[] = [echo, sleepAction, fail, external, httpRequest, httpGet, httpPost];

/** The actions that an executor can perform. */
export class Catalogue {
  /** Newest version first. */
  readonly #versions = new Map<string, Action[]>();

  constructor(extra: Action[] = []) {
    for (const action of [...BUILT_IN, ...extra].sort((a, b) => b.version - a.version)) {
      this.#versions.set(action.name, [...(this.#versions.get(action.name) ?? []), action]);
    }
  }

  find(target: string): Action | undefined {
    const trn = parseTrn(target);
    const versions = this.#versions.get((trn && actionName(trn)) ?? "");
    const wanted = trn?.version?.replace(/^v/, "");
    return wanted === undefined ? versions?.[0] : versions?.find(({ version }) => String(version) === wanted);
  }

  /** For checking a workflow before it runs: what is wrong with an input, or a hint if there is no such action. */
  signature(name: string): { unknown: string } | { check(input: Json): FieldError[] } {
    const action = this.find(actionTrn(DEFAULT_TENANT, name));
    if (action) return { check: (input) => inputFaults(action, input) };
    const [bare = ""] = name.split("@");
    return { unknown: this.#versionsOf(bare) ?? suggest(bare, [...this.#versions.keys()]) };
  }

  unknown(target: string): Problem {
    const trn = parseTrn(target);
    const name = trn && actionName(trn);
    const advice = name
      ? (this.#versionsOf(name) ?? didYouMean(name, this.#versions.keys()) ?? "")
      : "An action's TRN looks like trn:openact:{tenant}:action/core/echo.";
    return new Problem("UNKNOWN_ACTION", `There is no action ${target}. ${advice}`.trim());
  }

  #versionsOf(name: string): string | undefined {
    const versions = this.#versions.get(name)?.map(({ version }) => `v${version}`);
    return versions && `Its versions are ${versions.join(", ")}.`;
  }
}

function inputFaults(action: Action, input: Json): FieldError[] {
  const errors = fieldErrors(action.input, input);
  return errors.length > 0 ? errors : (action.check?.(input) ?? []);
}

export function checkInput(action: Action, input: Json): void {
  const errors = inputFaults(action, input).map((error) => ({
    ...error,
    path: `/parameters/input${error.path}`,
  }));
  if (errors.length > 0) throw Problem.ofFields("INVALID_INPUT", errors);
}
