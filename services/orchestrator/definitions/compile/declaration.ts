import { type Declaration, describeThrown, FailureError, failure, type Json } from "@waybill/protocol";
import { compileUserSchema } from "@waybill/runtime";
import { blankNode, type Computed, LISTS, type StepNode, type Work } from "../../engine/graph.ts";
import { retryPolicyOf } from "../../engine/retry.ts";
import { announcement, DEFAULT_RETRY } from "../../engine/side-actions.ts";
import { limitMs } from "./limits.ts";

const nodes = new WeakMap<Declaration, StepNode>();

/** The node for a step that a function asks for. Its values are data, so nothing in them is evaluated. */
export function compileDeclaration(name: string, declaration: Declaration): StepNode {
  const node = nodes.get(declaration) ?? nodeOf(name, declaration);
  nodes.set(declaration, node);
  return node.name === name ? node : { ...node, name };
}

function nodeOf(name: string, declaration: Declaration): StepNode {
  const { kind, notify, timeout, retry } = declaration;
  const lists: StepNode["lists"] = new Map();
  if (kind === "task" && notify) lists.set(LISTS.notify, announcement("notify", constant(notify)));
  return {
    ...blankNode(name, 0, workOf(declaration), lists),
    timeoutMs: limitMs(timeout),
    retry: retry ? retryPolicyOf(retry) : kind === "run" ? DEFAULT_RETRY : undefined,
    // The function gets the error, and what follows is up to it.
    onFailure: "ignore",
  };
}

function workOf(declaration: Declaration): Work {
  const { kind, action = "", workflow = "", version, signal = "", until, secrets, wait = true } = declaration;
  const input = constant(declaration.input ?? null);
  const atMostOnce = declaration.delivery === "at-most-once";
  switch (kind) {
    case "run":
      return { kind, atMostOnce };
    case "action":
      return { kind, callee: { action }, input, secrets: secrets && constant(secrets), atMostOnce };
    case "workflow": {
      const delay = until === undefined ? undefined : constant(until);
      return { kind, callee: { workflow, version }, input, delay, detached: !wait, outlivesTimeout: true };
    }
    case "sleep":
      return { kind, until: constant(until ?? null) };
    case "signal":
      return { kind, name: constant(signal) };
    case "task":
      return questionOf(declaration);
  }
}

function questionOf({ input, form, remindAfter }: Declaration): Work {
  const question = {
    kind: "task",
    fields: constant(input ?? {}),
    form,
    remindAfterMs: limitMs(remindAfter),
  } as const;
  try {
    const check = form && compileUserSchema(form);
    return { ...question, fill: check && ((data: Json) => check(data, "")) };
  } catch (error) {
    const evaluate = (): never => {
      const message = `The task's form is not a valid JSON Schema: ${describeThrown(error)}`;
      throw new FailureError(failure("INVALID_INPUT", message));
    };
    return { ...question, fields: { references: [], evaluate } };
  }
}

function constant<Value>(value: Value): Computed<Value> {
  return { references: [], evaluate: () => value };
}
