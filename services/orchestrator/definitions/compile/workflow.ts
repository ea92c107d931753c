import type { Json } from "@waybill/protocol";
import { expressionLanguage, type UserSchema } from "@waybill/runtime";
import type { Computed, Graph, Program } from "../../engine/graph.ts";
import type { StepDefinition } from "../schema/step.ts";
import type { WorkflowDefinition } from "../schema/workflow.ts";
import { compileDeclaration } from "./declaration.ts";
import { limitMs } from "./limits.ts";
import { Lists, type PlacedList } from "./lists.ts";
import { Sheet, type Site } from "./sheet.ts";
import { compileTriggers, type Trigger } from "./triggers.ts";

const BEFORE_THE_START = expressionLanguage(["inputs", "env"]);

export interface Compiled {
  definition: WorkflowDefinition;
  graph: Graph;
  program: Program;
  inputs: UserSchema | undefined;
  timeoutMs: number | undefined;
  concurrency: { key: Computed; limit: number } | undefined;
  triggers: Trigger[];
  /** With any errors on the sheet, none of the rest must be run. */
  sheet: Sheet;
  lists: PlacedList[];
}

/** For a definition that fits the schema. */
export function compileWorkflow(definition: WorkflowDefinition): Compiled {
  const { outputs, timeout, onTimeout, concurrency } = definition;
  const sheet = new Sheet();
  const lists = new Lists(sheet);
  const main = lists.compile(definition.steps, "/steps", undefined);
  const atTheEnd: Site = { list: main, position: null, when: "after", outer: undefined, locals: [] };
  const graph: Graph = {
    main,
    declare: definition.code ? compileDeclaration : undefined,
    onFailure:
      definition.onFailure &&
      lists.compile(definition.onFailure, "/onFailure", { ...atTheEnd, locals: ["error"] }),
    output: outputs === undefined ? undefined : sheet.template(outputs, "/outputs", atTheEnd),
    onTimeout: onTimeout ?? "fail",
  };
  if (onTimeout && !timeout)
    sheet.refuse("/onTimeout", "has no effect without timeout", "Add one, as in timeout: 1h.");

  return {
    definition,
    graph,
    sheet,
    lists: lists.all,
    program: programOf(definition, graph),
    inputs: definition.code ? undefined : sheet.schema(definition.inputs, "/inputs"),
    timeoutMs: limitMs(timeout),
    concurrency: concurrency && {
      key: sheet.template(concurrency.key ?? "", "/concurrency/key", BEFORE_THE_START),
      limit: concurrency.limit ?? 1,
    },
    triggers: compileTriggers(sheet, definition.triggers ?? []),
  };
}

export function withSteps(definition: WorkflowDefinition, added: readonly Json[]): WorkflowDefinition {
  return {
    ...definition,
    steps: [...definition.steps, ...(added as readonly unknown[] as StepDefinition[])],
  };
}

function programOf(definition: WorkflowDefinition, graph: Graph): Program {
  const extended = new WeakMap<readonly Json[], Graph>();
  return (added) => {
    if (added.length === 0) return graph;
    const known = extended.get(added) ?? compileWorkflow(withSteps(definition, added)).graph;
    extended.set(added, known);
    return known;
  };
}
