import { asText } from "@waybill/protocol";
import {
  blankNode,
  type Call,
  type Computed,
  emptyList,
  type RetryPolicy,
  type StepList,
  type StepNode,
} from "./graph.ts";
import { retryPolicyOf } from "./retry.ts";

export const DEFAULT_RETRY: RetryPolicy = retryPolicyOf({ max: 3 });

/** A list of one made-up step, so that the action gets attempts, retries and a place in the history. */
export function sideAction(
  name: string,
  call: Call,
  { timeoutMs, retry = DEFAULT_RETRY }: Pick<StepNode, "timeoutMs" | "retry"> = {},
): StepList {
  const node = { ...blankNode(name, 0, call, new Map()), timeoutMs, retry };
  return { ...emptyList(), nodes: [node], byName: new Map([[name, node]]) };
}

/** Tells a Slack channel or a mail address of the task that the list's step waits for. */
export function announcement(announces: Call["announces"], to: Computed): StepList {
  const input: Computed = {
    references: [...to.references, ["task"]],
    evaluate: (scope) => ({ to: asText(to.evaluate(scope)), task: scope.task ?? null }),
  };
  return sideAction("send", { kind: "action", callee: { action: "task.notify" }, input, announces });
}

/** Every step has this list, since any may be escalated. */
export const ALERT = announcement("alert", {
  references: [["escalationChannel"]],
  evaluate: (scope) => scope.escalationChannel ?? null,
});
