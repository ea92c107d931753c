import { pointer, type Retry, suggest } from "@waybill/protocol";
import {
  blankNode,
  emptyList,
  type Jump,
  LISTS,
  type OpenList,
  type StepList,
  type StepNode,
} from "../../engine/graph.ts";
import { isSideBranch } from "../../engine/links.ts";
import { retryPolicyOf } from "../../engine/retry.ts";
import { sideAction } from "../../engine/side-actions.ts";
import type { SideActionDefinition, StepDefinition } from "../schema/step.ts";
import { compileAction } from "./action.ts";
import { limitMs } from "./limits.ts";
import type { Sheet, Site } from "./sheet.ts";
import { compileWork, type StepBuilder } from "./work.ts";

/** A compiled list and where it is in the file. */
export interface PlacedList {
  list: StepList;
  path: string;
}

/** Compiles lists of steps, and keeps every one of them for the checks that follow. */
export class Lists {
  readonly all: PlacedList[] = [];
  readonly #sheet: Sheet;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  compile(definitions: StepDefinition[], path: string, outer: Site | undefined): StepList {
    const list = emptyList();
    this.all.push({ list, path });
    for (const [position, definition] of definitions.entries()) {
      const site: Site = { list, position, when: "before", outer, locals: outer?.locals ?? [] };
      const node = this.#step(definition, path + pointer(position), site);
      list.nodes.push(node);
      if (!list.byName.has(node.name)) list.byName.set(node.name, node);
      else
        this.#sheet.refuse(
          path + pointer(position, "id"),
          `"${node.name}" is the id of an earlier step`,
          "Rename one of them.",
        );
      for (const [kind, inner] of node.lists) {
        if (isSideBranch({ list: kind })) continue;
        for (const name of [...inner.byName.keys(), ...inner.holders.keys()]) list.holders.set(name, node);
      }
    }
    this.#linkNeeds(list, definitions, path);
    this.#checkJumps(list, definitions, path);
    return list;
  }

  #step(definition: StepDefinition, path: string, site: Site): StepNode {
    const { id: name, onFailure, compensate, minConfidence, onUncertain, onSuccess, output } = definition;
    const sheet = this.#sheet;
    const lists = new Map<string, StepList>();
    const within = (when: Site["when"], ...locals: string[]): Site => ({
      ...site,
      when,
      locals: [...site.locals, ...locals],
    });
    const builder: StepBuilder = {
      sheet,
      definition,
      path,
      site,
      within,
      nest: (key, steps, at, outer) => void lists.set(key, this.compile(steps, path + at, outer)),
      hold: (key, list) => void lists.set(key, list),
      beside: (key, action, at, where) =>
        void lists.set(key, this.#sideAction(key, action, path + at, where)),
    };

    const work = compileWork(builder);
    const fallback =
      typeof onFailure === "object" && "fallback" in onFailure ? onFailure.fallback : undefined;
    if (fallback) builder.nest(LISTS.fallback, fallback, "/onFailure/fallback", within("after", "error"));
    if (compensate) builder.beside(LISTS.compensate, compensate, "/compensate", within("after"));
    if (onUncertain !== undefined && minConfidence === undefined) {
      sheet.refuse(
        `${path}/onUncertain`,
        "has no effect without minConfidence",
        "Add a threshold, such as minConfidence: 0.8.",
      );
    }
    const outputSchema = sheet.schema(definition.outputSchema, `${path}/outputSchema`);
    return {
      ...blankNode(name, site.position ?? 0, work, lists),
      ...limitsOf([definition.timeout, definition.task?.timeout], definition.retry),
      minConfidence,
      onUncertain,
      onSuccess,
      condition: definition.if === undefined ? undefined : sheet.condition(definition.if, `${path}/if`, site),
      output:
        output === undefined
          ? undefined
          : sheet.template(output, `${path}/output`, within("after", "result", "attempt")),
      checkOutput: outputSchema && ((output) => outputSchema(output, "").errors),
      onFailure: fallback ? "fallback" : (onFailure as Exclude<typeof onFailure, { fallback: unknown }>),
    };
  }

  #sideAction(key: string, definition: SideActionDefinition, path: string, site: Site): StepList {
    const { action, with: input = null, timeout, retry } = definition;
    const call = compileAction(this.#sheet, action, input, path, site);
    return sideAction(key === LISTS.notify ? "send" : "undo", call, limitsOf([timeout], retry));
  }

  #linkNeeds({ nodes, byName }: StepList, definitions: StepDefinition[], path: string): void {
    for (const [index, node] of nodes.entries()) {
      const above = nodes[index - 1];
      const named = definitions[index]?.needs?.map((name, position) => {
        if (!byName.has(name)) {
          const at = path + pointer(index, "needs", position);
          this.#sheet.refuse(
            at,
            `names "${name}", which is not a step of this list`,
            suggest(name, [...byName.keys()]),
          );
        }
        return byName.get(name);
      });
      node.needs = [...new Set(named ?? [above])].filter((need) => need !== undefined);
      node.followsAll = !above || (above.followsAll && node.needs.includes(above));
      for (const need of node.needs) need.dependents.push(node);
    }
  }

  #checkJumps(list: OpenList, definitions: StepDefinition[], path: string): void {
    const usesNeeds = definitions.some(({ needs }) => needs !== undefined);
    for (const node of list.nodes) {
      for (const key of ["onSuccess", "onFailure", "onUncertain"] as const) {
        const jump: Jump | string | undefined = node[key];
        // A map with no `goto` has a stray key, which is reported already.
        if (typeof jump !== "object" || !("goto" in jump)) continue;
        list.hasJumps = true;
        const at = path + pointer(node.position, key, "goto");
        if (usesNeeds)
          this.#sheet.refuse(
            at,
            "cannot be used in a list that has needs",
            "Remove the needs, or use if or switch instead.",
          );
        else if (!list.byName.has(jump.goto)) {
          this.#sheet.refuse(
            at,
            `names "${jump.goto}", which is not a step of this list`,
            suggest(jump.goto, [...list.byName.keys()]),
          );
        }
      }
    }
  }
}

function limitsOf(
  timeouts: (string | undefined)[],
  retry: Retry | undefined,
): Pick<StepNode, "timeoutMs" | "retry"> {
  const given = timeouts.flatMap((timeout) => limitMs(timeout) ?? []);
  return {
    timeoutMs: given.length === 0 ? undefined : Math.min(...given),
    retry: retry && retryPolicyOf(retry),
  };
}
