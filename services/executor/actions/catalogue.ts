import { actionName, didYouMean, fieldErrors, type Json, Problem, parseTrn } from "@waybill/protocol";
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

  unknown(target: string): Problem {
    const trn = parseTrn(target);
    const name = trn && actionName(trn);
    const versions = this.#versions.get(name ?? "")?.map(({ version }) => `v${version}`);
    const advice = !name
      ? "An action's TRN looks like trn:openact:{tenant}:action/core/echo."
      : versions
        ? `Its versions are ${versions.join(", ")}.`
        : (didYouMean(name, this.#versions.keys()) ?? "");
    return new Problem("UNKNOWN_ACTION", `There is no action ${target}. ${advice}`.trim());
  }
}

export function checkInput(action: Action, input: Json): void {
  const errors = fieldErrors(action.input, input);
  if (errors.length === 0) errors.push(...(action.check?.(input) ?? []));
  if (errors.length === 0) return;
  throw Problem.ofFields(
    "INVALID_INPUT",
    errors.map((error) => ({ ...error, path: `/parameters/input${error.path}` })),
  );
}
