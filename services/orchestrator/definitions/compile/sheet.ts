import { describeThrown, type FieldError, type Json, type JsonObject } from "@waybill/protocol";
import {
  BadExpression,
  compileTemplate,
  compileUserSchema,
  type Expression,
  expressionLanguage,
  holds,
  type Reference,
  splitPlaceholders,
  type UserSchema,
} from "@waybill/runtime";
import type { Callee, Computed, StepList } from "../../engine/graph.ts";

/** Where among the steps an expression stands, which decides what it can have seen. */
export interface Site {
  list: StepList;
  /** Of its step, or null if it comes after them all. */
  position: number | null;
  /** Whether it runs before that step's work, inside it, or once there is an outcome. */
  when: "before" | "inside" | "after";
  outer: Site | undefined;
  /** Which of the `LOCALS` exist here. */
  locals: readonly string[];
}

export type Language = (source: string) => Expression;

export const LOCALS = ["item", "index", "error", "task", "answer", "result", "attempt"];
const IN_STEPS = expressionLanguage([
  "inputs",
  "steps",
  "context",
  "execution",
  "env",
  "publicUrl",
  ...LOCALS,
]);

const SECRET_HINT =
  "Write ${{ secrets.NAME }}, with nothing else between the braces, in the with of an action.";

/** One expression's reading of one variable. */
export interface Use {
  reference: Reference;
  path: string;
  site: Site | undefined;
}

/** A step's call of an action or a workflow. `input` is as written, placeholders and all. */
export interface Calling {
  callee: Callee;
  input: Json;
  /** Of the map that holds `action` or `workflow`, and `with`. */
  path: string;
}

/** Compiles the values of one definition, and notes what is wrong and what is used instead of stopping. */
export class Sheet {
  readonly errors: FieldError[] = [];
  readonly uses: Use[] = [];
  readonly calls: Calling[] = [];

  refuse(path: string, message: string, hint: string): void {
    this.errors.push({ path, message, hint });
  }

  /** A value in which `${{ }}` marks expressions. */
  template(
    value: Json,
    path: string,
    where: Site | Language,
    compile = (source: string, at: string): Expression => this.placeholder(source, at, where),
  ): Computed {
    const references: Reference[] = [];
    const evaluate = compileTemplate(value, path, {
      compile: (source, at) => {
        const expression = compile(source, at);
        references.push(...expression.references);
        return expression;
      },
      refuse: ({ message, hint }, at) => this.refuse(at, message, hint),
    });
    return { references, evaluate };
  }

  /** A bare expression, though one wrapped in a placeholder out of habit means the same. */
  expression(text: string, path: string, where: Site | Language): Expression {
    const [only, ...rest] = splitPlaceholders(text.trim()) ?? [];
    return this.placeholder(
      typeof only === "object" && rest.length === 0 ? only.expression : text,
      path,
      where,
    );
  }

  condition(written: string | boolean, path: string, where: Site | Language): Computed<boolean> {
    const expression = this.expression(String(written), path, where);
    return { references: expression.references, evaluate: (scope) => holds(expression, scope) };
  }

  schema(written: JsonObject | undefined, path: string): UserSchema | undefined {
    try {
      return written && compileUserSchema(written);
    } catch (error) {
      const hint = "Describe the value as in: { type: object, properties: { order: { type: string } } }";
      this.refuse(
        path,
        `is not a valid JSON Schema: ${describeThrown(error).replace("strict mode: ", "")}`,
        hint,
      );
      return undefined;
    }
  }

  /** Which one of several kinds a map is, given the keys that belong to each. */
  kindOf<Kind extends string>(
    map: object,
    kinds: Record<Kind, readonly string[]>,
    path: string,
    noun: string,
  ): Kind | undefined {
    const names = Object.keys(kinds) as Kind[];
    const [kind, second] = names.filter((name) => name in map);
    if (!kind) this.refuse(path, "does nothing", `Give it one of: ${names.join(", ")}.`);
    else if (second)
      this.refuse(
        `${path}/${second}`,
        `cannot be in the same ${noun} as ${kind}`,
        `Make it a ${noun} of its own.`,
      );
    else {
      for (const key of Object.keys(map)) {
        const owners = names.filter((name) => kinds[name].includes(key));
        if (owners.length === 0 || owners.includes(kind)) continue;
        this.refuse(`${path}/${key}`, `applies only to a ${noun} with ${owners.join(" or ")}`, "Remove it.");
      }
    }
    return kind;
  }

  /** What stands between `${{` and `}}`. */
  placeholder(source: string, path: string, where: Site | Language): Expression {
    const [language, site] = typeof where === "function" ? [where] : [IN_STEPS, where];
    try {
      const expression = language(source);
      for (const reference of expression.references) this.uses.push({ reference, path, site });
      return expression;
    } catch (error) {
      if (!(error instanceof BadExpression)) throw error;
      if (error.message.endsWith("Unknown variable: secrets"))
        this.refuse(path, "reads a secret, which only an executor can", SECRET_HINT);
      else this.refuse(path, error.message, error.hint);
      return language("null");
    }
  }
}

export function isLiteral(value: Json | undefined): boolean {
  return !JSON.stringify(value ?? null).includes("${{");
}
