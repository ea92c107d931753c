import { describeThrown, durationMs, type FieldError, type Json, pointer, suggest } from "@waybill/protocol";
import { BadExpression, type Expression, expressionLanguage, holds, type Reference } from "@waybill/runtime";
import type { Computed, Graph, RetryPolicy, StepNode, Work } from "../engine/graph.ts";
import { wakeTime } from "../engine/sleep.ts";
import { type RetryDefinition, STEP_KINDS, type StepDefinition, type WorkflowDefinition } from "./schema.ts";
import { compileTemplate, type ExpressionCompiler, splitPlaceholders } from "./template.ts";
import { compileUserSchema, type UserSchema } from "./user-schema.ts";

const compileExpression = expressionLanguage(["inputs", "steps", "context", "execution", "env"]);

const DEFAULT_MAX_DELAY_MS = 3_600_000;

/** One expression's reading of one variable. `reader` is absent for the workflow's outputs. */
export interface Use {
  reference: Reference;
  path: string;
  reader: string | undefined;
}

export interface Compiled {
  graph: Graph;
  inputs: UserSchema | undefined;
  uses: Use[];
  /** With any of these, the graph must not be run. */
  errors: FieldError[];
}

/** For a definition that fits the schema. Reports every fault that it meets instead of stopping at one. */
export function compileWorkflow(definition: WorkflowDefinition): Compiled {
  return new Compiler().workflow(definition);
}

class Compiler {
  readonly #errors: FieldError[] = [];
  readonly #uses: Use[] = [];
  #reader: string | undefined;

  workflow(definition: WorkflowDefinition): Compiled {
    const steps = this.#steps(definition.steps);
    this.#reader = undefined;
    const { outputs = `\${{ steps['${definition.steps.at(-1)?.id}'].output }}` } = definition;
    const roots = [...steps.values()].filter(({ needs }) => needs.length === 0);
    const graph = { steps, roots, output: this.#template(outputs, "/outputs") };
    return { graph, inputs: this.#inputs(definition), uses: this.#uses, errors: this.#errors };
  }

  #inputs({ inputs }: WorkflowDefinition): UserSchema | undefined {
    try {
      return inputs && compileUserSchema(inputs);
    } catch (error) {
      const hint = "Describe the input as in: { type: object, properties: { order: { type: string } } }";
      this.#refuse(
        "/inputs",
        `is not a valid JSON Schema: ${describeThrown(error).replace("strict mode: ", "")}`,
        hint,
      );
      return undefined;
    }
  }

  #steps(definitions: StepDefinition[]): Map<string, StepNode> {
    const nodes = definitions.map((definition, index) => this.#step(definition, index));
    const byId = new Map<string, StepNode>();
    for (const [index, node] of nodes.entries()) {
      if (!byId.has(node.id)) byId.set(node.id, node);
      else
        this.#refuse(
          pointer("steps", index, "id"),
          `"${node.id}" is the id of an earlier step`,
          "Rename one of them.",
        );
    }
    for (const [index, node] of nodes.entries()) {
      const named = definitions[index]?.needs?.map((id, position) => {
        if (!byId.has(id)) {
          const path = pointer("steps", index, "needs", position);
          this.#refuse(path, `names "${id}", which is not a step`, suggest(id, [...byId.keys()]));
        }
        return byId.get(id);
      });
      node.needs = [...new Set(named ?? [nodes[index - 1]])].filter((need) => need !== undefined);
      const above = nodes[index - 1];
      node.followsAll = !above || (above.followsAll && node.needs.includes(above));
      for (const need of node.needs) need.dependents.push(node);
    }
    return byId;
  }

  #step(definition: StepDefinition, position: number): StepNode {
    const path = pointer("steps", position);
    const { id, timeout, retry } = definition;
    this.#reader = id;
    return {
      id,
      position,
      followsAll: false,
      work: this.#work(definition, path),
      needs: [],
      dependents: [],
      condition:
        definition.if === undefined ? undefined : this.#condition(String(definition.if), `${path}/if`),
      timeoutMs: timeout === undefined ? undefined : Math.max(1, durationMs(timeout)),
      retry: retry && retryPolicy(retry),
    };
  }

  #work(definition: StepDefinition, path: string): Work {
    const kinds = STEP_KINDS.filter((kind) => definition[kind] !== undefined);
    const [kind, second] = kinds;
    if (!kind) this.#refuse(path, "does nothing", `Give it one of: ${STEP_KINDS.join(", ")}.`);
    if (second)
      this.#refuse(
        `${path}/${second}`,
        `cannot be in the same step as ${kind}`,
        "Make it a step of its own.",
      );

    const { action, sleep, delivery } = definition;
    if (action !== undefined) {
      const input = this.#template(definition.with ?? null, `${path}/with`);
      return { kind: "action", action, input, atMostOnce: delivery === "at-most-once" };
    }
    for (const key of ["with", "delivery"] as const) {
      if (kind && key in definition)
        this.#refuse(`${path}/${key}`, "applies only to an action step", "Remove it.");
    }
    if (sleep === undefined)
      return { kind: "set", value: this.#template(definition.set ?? null, `${path}/set`) };
    if (!sleep.includes("${{") && wakeTime(sleep, 0) === undefined) {
      this.#refuse(
        `${path}/sleep`,
        "must be a duration or a time",
        "For example 90s, 7d or 2030-01-31T09:00:00Z.",
      );
    }
    return { kind: "sleep", until: this.#template(sleep, `${path}/sleep`) };
  }

  #template(value: Json, path: string): Computed {
    const references: Reference[] = [];
    const compiler: ExpressionCompiler = {
      compile: (source, at) => {
        const expression = this.#expression(source, at);
        references.push(...expression.references);
        return expression;
      },
      refuse: ({ message, hint }, at) => this.#refuse(at, message, hint),
    };
    return { references, evaluate: compileTemplate(value, path, compiler) };
  }

  /** Bare, though one wrapped in a placeholder out of habit means the same. */
  #condition(text: string, path: string): Computed<boolean> {
    const [only, ...rest] = splitPlaceholders(text.trim()) ?? [];
    const expression = this.#expression(
      typeof only === "object" && rest.length === 0 ? only.expression : text,
      path,
    );
    return { references: expression.references, evaluate: (scope) => holds(expression, scope) };
  }

  #expression(source: string, path: string): Expression {
    try {
      const expression = compileExpression(source);
      for (const reference of expression.references)
        this.#uses.push({ reference, path, reader: this.#reader });
      return expression;
    } catch (error) {
      if (!(error instanceof BadExpression)) throw error;
      this.#refuse(path, error.message, error.hint);
      return compileExpression("null");
    }
  }

  #refuse(path: string, message: string, hint: string): void {
    this.#errors.push({ path, message, hint });
  }
}

function retryPolicy({ max, backoff = "exponential", delay = "1s", maxDelay }: RetryDefinition): RetryPolicy {
  const delayMs = durationMs(delay);
  return {
    max,
    backoff,
    delayMs,
    maxDelayMs: maxDelay ? durationMs(maxDelay) : Math.max(delayMs, DEFAULT_MAX_DELAY_MS),
  };
}
