import { excerpt, type FieldError, isJsonObject, type Json, pointer, pointerParts } from "@waybill/protocol";
import { computedSql } from "@waybill/runtime";
import { LISTS, type StepList } from "../../engine/graph.ts";
import type { PlacedList } from "../compile/lists.ts";
import { type Calling, isLiteral } from "../compile/sheet.ts";
import type { Compiled } from "../compile/workflow.ts";
import { cycleIn } from "../layers.ts";
import type { Findings, Signature, Surroundings } from "./findings.ts";
import { checkUse } from "./references.ts";

/** What is wrong with a workflow as a whole. These are asked of a new definition, never of a stored one. */
export function checkWorkflow(compiled: Compiled, allowEnv: string[], surroundings: Surroundings): Findings {
  const { sheet, lists, definition } = compiled;
  const findings: Findings = { errors: outOfPlaceInHandler(compiled), warnings: [] };
  const unordered = new Set<StepList>();
  for (const placed of lists) {
    const cycle = cycleFaults(placed);
    findings.errors.push(...cycle);
    if (cycle.length > 0 || mayJumpBack(placed.list)) unordered.add(placed.list);
  }
  for (const use of sheet.uses) {
    const { possible, ...doubt } = checkUse(use, allowEnv, unordered) ?? {};
    if ("message" in doubt)
      (possible ? findings.warnings : findings.errors).push({ path: use.path, ...doubt });
  }
  for (const call of sheet.calls) checkCall(call, compiled, surroundings, findings);

  for (const [index, { cron, webhook, input }] of (definition.triggers ?? []).entries()) {
    if (cron !== undefined || input !== undefined) {
      findings.errors.push(
        ...literalFaults(inputCheckOf(compiled), input ?? {}, pointer("triggers", index, "input")),
      );
    }
    if (webhook && isLiteral(webhook.secret)) {
      const hint = "Read it from the environment instead: ${{ env.NAME }}.";
      findings.warnings.push({
        path: pointer("triggers", index, "webhook", "secret"),
        message: "can be read by anyone who can read the workflow",
        hint,
      });
    }
  }
  return findings;
}

export function inputCheckOf({ inputs }: Compiled): Extract<Signature, { check: unknown }> {
  return { check: (input) => inputs?.(input, "").errors ?? [] };
}

function cycleFaults({ list, path }: PlacedList): FieldError[] {
  const cycle = cycleIn(list.nodes, ({ needs }) => needs);
  const [first] = cycle;
  if (!first) return [];
  return [
    {
      path: path + pointer(first.position, "needs"),
      message: `forms a cycle: ${excerpt([...cycle, first].map(({ name }) => name).join(" needs "))}`,
      hint: "Remove one of these needs. A step with no needs waits for the one above it.",
    },
  ];
}

/** A jump to a step that does not exist counts, so that its one error brings no others. */
function mayJumpBack({ nodes, byName }: StepList): boolean {
  return nodes.some(({ position, onSuccess, onFailure, onUncertain }) =>
    [onSuccess, onFailure, onUncertain].some(
      (jump) => typeof jump === "object" && (byName.get(jump.goto)?.position ?? 0) <= position,
    ),
  );
}

function checkCall(
  { callee, input, path }: Calling,
  compiled: Compiled,
  surroundings: Surroundings,
  findings: Findings,
): void {
  const { name, version } = compiled.definition;
  const injection = "action" in callee && computedSql(callee.action, input);
  if (injection) findings.errors.push({ ...injection, path: `${path}/with${injection.path}` });
  const isSelf = "workflow" in callee && callee.workflow === name && (callee.version ?? version) === version;
  const [key, called, signature] =
    "action" in callee
      ? ["action", callee.action, surroundings.action?.(callee.action)]
      : [
          "workflow",
          callee.workflow,
          isSelf ? inputCheckOf(compiled) : surroundings.workflow?.(callee.workflow, callee.version),
        ];
  if (!signature) return;
  const list = "certain" in signature && !signature.certain ? findings.warnings : findings.errors;
  if ("check" in signature) list.push(...literalFaults(signature, input, `${path}/with`));
  else
    list.push({
      path: `${path}/${key}`,
      message: `names "${called}", which is not a known ${key}`,
      hint: signature.unknown,
    });
}

/** The faults of an input as it is written, less those that a placeholder's value may mend. */
function literalFaults(
  { check }: { check(input: Json): FieldError[] },
  input: Json,
  at: string,
): FieldError[] {
  const dependsOnPlaceholder = (path: string): boolean => {
    let value: Json | undefined = input;
    for (const key of pointerParts(path)) {
      if (typeof value === "string") break;
      value = Array.isArray(value)
        ? value[Number(key)]
        : isJsonObject(value) && Object.hasOwn(value, key)
          ? value[key]
          : undefined;
    }
    return !isLiteral(value);
  };
  return check(input)
    .filter(({ path, message }) => message === "is not a known key" || !dependsOnPlaceholder(path))
    .map((error) => ({
      hint: "It does not fit the input that is expected here.",
      ...error,
      path: at + error.path,
    }));
}

function outOfPlaceInHandler({ lists }: Compiled): FieldError[] {
  return lists
    .filter(({ path }) => path.startsWith("/onFailure"))
    .flatMap(({ list, path }) =>
      list.nodes.flatMap(({ position, onSuccess, lists: own }) => [
        ...(onSuccess === "complete" ? [path + pointer(position, "onSuccess")] : []),
        ...(own.has(LISTS.compensate) ? [path + pointer(position, "compensate")] : []),
      ]),
    )
    .map((path) => ({
      path,
      message: "cannot be used in the workflow's onFailure",
      hint: "By then the execution fails whatever happens. Remove it.",
    }));
}
