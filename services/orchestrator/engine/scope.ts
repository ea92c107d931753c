import { formatTime, type Json, type JsonObject } from "@waybill/protocol";
import type { Reference } from "@waybill/runtime";
import { type Graph, LISTS } from "./graph.ts";
import { enclosing, isNotice, isSideBranch, LINK } from "./links.ts";
import { listOf } from "./places.ts";
import { type Branch, isDone, type State, stepIdIn } from "./state.ts";

/** The variables of an expression in a branch. Only what it names is looked up. `given` are those from outside the state. */
export function scopeFor(
  references: Reference[],
  graph: Graph,
  state: State,
  key: string,
  given: JsonObject,
): JsonObject {
  if (references.length === 0) return {};
  const around = [...enclosing(state, key)];
  const visible = around.filter((branch) => !isSideBranch(branch));

  /** An object with the members that are named, or with all of them if any reference takes it whole. */
  const members = (
    variable: string,
    all: () => Iterable<string>,
    get: (name: string) => Json | undefined,
  ): Json => {
    const named = references.filter(([name]) => name === variable).map(([, member]) => member);
    const wanted = named.every((name) => name !== undefined) ? named : [...all()];
    return Object.fromEntries(
      wanted.map((name) => [name, get(name)]).filter(([, value]) => value !== undefined),
    );
  };

  const read = (variable: string): Json | undefined => {
    const { id, correlationId, tenant, input, createdAt, metadata = {} } = state.execution;
    switch (variable) {
      case "inputs":
        return input;
      case "execution":
        return { id, correlationId, tenant, createdAt: formatTime(createdAt), metadata };
      case "context":
        return members(
          variable,
          () => state.context.all().keys(),
          (name) => state.context.get(name),
        );
      case "steps": {
        const names = (): string[] =>
          visible.flatMap((branch) => [...listOf(graph, state, branch).byName.keys()]);
        return members(variable, names, (name) => stepNamed(name, graph, state, visible));
      }
      default:
        return around.map((branch) => localOf(variable, state, branch)).find((value) => value !== undefined);
    }
  };

  const scope: JsonObject = {};
  for (const [variable] of references) scope[variable] ??= given[variable] ?? read(variable) ?? null;
  return scope;
}

/** The nearest list that has the step decides. For one nested below that list, it is the latest to have begun. */
function stepNamed(name: string, graph: Graph, state: State, around: Branch[]): Json | undefined {
  for (const branch of around) {
    const { byName, holders } = listOf(graph, state, branch);
    const holder = byName.has(name) ? undefined : holders.get(name);
    if (!byName.has(name) && !holder) continue;
    const step = state.steps.get(
      (holder ? state.links.get(LINK.latest(branch.key, name)) : stepIdIn(branch.key, name)) ?? "",
    );
    if (step) return { status: step.status, output: step.output, error: step.error };
    const passedBy = holder && isDone(state.steps.get(stepIdIn(branch.key, holder.name)));
    return { status: passedBy ? "skipped" : "pending", output: null, error: null };
  }
  return undefined;
}

/** A variable that exists only inside some kind of branch. */
function localOf(variable: string, state: State, { owner, list, index }: Branch): Json | undefined {
  const step = state.steps.get(owner ?? "");
  if (variable === "index") return index;
  if (variable === "item")
    return index !== undefined && Array.isArray(step?.input) ? step.input[index] : undefined;
  if (variable === "error" && list === LISTS.fallback) return step?.error;
  if (variable === "error" && list === LISTS.onFailure) return state.control.unwinding?.error;
  const task = variable === "task" && isNotice({ list }) ? state.tasks.get(step?.taskId ?? "") : undefined;
  if (!task) return undefined;
  const { id: executionId, workflow } = state.execution;
  const { taskId: id, purpose, title, reminders } = task;
  const { description = null, data = null, options = null, assignee = null } = task;
  const hasForm = task.form !== undefined;
  return {
    id,
    executionId,
    workflow,
    purpose,
    title,
    description,
    data,
    options,
    hasForm,
    assignee,
    reminders,
  };
}
