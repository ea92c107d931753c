import { Environment, type ParseResult } from "@marcbachmann/cel-js";
import {
  describeThrown,
  excerpt,
  FailureError,
  failure,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  suggest,
} from "@waybill/protocol";
import { registerFunctions } from "./functions.ts";
import { meter, spend, withBudget } from "./meter.ts";
import { pathOf, type Reference, referencesOf, withoutDefault } from "./syntax.ts";
import { fromCel, toCel } from "./values.ts";

export type { Reference };

export interface Expression {
  source: string;
  references: Reference[];
  /** Throws a `FailureError` with the code `EXPRESSION_FAILED`. */
  evaluate(scope: JsonObject): Json;
}

/** Why a text is not an expression. */
export class BadExpression extends Error {
  readonly hint: string;

  constructor(message: string, hint: string) {
    super(message);
    this.hint = hint;
  }
}

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

/** Returns a compiler for CEL with these variables in scope. */
export function expressionLanguage(variables: readonly string[]): (source: string) => Expression {
  let environment: Environment | undefined;
  return (source) => {
    environment ??= createEnvironment(variables);
    const program = parse(environment, source, variables);
    const { ast } = program;
    const path = pathOf(withoutDefault(ast));
    meter(ast);
    return {
      source,
      references: referencesOf(ast),
      evaluate(scope) {
        // A plain path needs no interpreter, and this way its value keeps every digit.
        const direct = path && follow(scope, path);
        if (direct !== undefined) return direct;
        try {
          return withBudget(() => fromCel(program(mapValues(scope, toCel)), spend));
        } catch (error) {
          // From `fail()`, whose message is the author's own.
          if (error instanceof FailureError) throw error;
          const message = `Cannot evaluate "${excerpt(source)}": ${summaryOf(error)}`;
          throw new FailureError(failure("EXPRESSION_FAILED", message));
        }
      },
    };
  };
}

/** The value of a condition, which must be true or false and not merely look like one. */
export function holds(condition: Expression, scope: JsonObject): boolean {
  const value = condition.evaluate(scope);
  if (typeof value === "boolean") return value;
  const kind = value === null ? "null" : Array.isArray(value) ? "a list" : `of type ${typeof value}`;
  const message = `The condition "${excerpt(condition.source)}" must be true or false, but it is ${kind}`;
  throw new FailureError(failure("EXPRESSION_FAILED", message));
}

function createEnvironment(variables: readonly string[]): Environment {
  const environment = new Environment({
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
    limits: { maxAstNodes: 2000, maxDepth: 64 },
  });
  for (const name of variables) environment.registerVariable(name, "dyn");
  // A JSON number is a CEL double and a literal such as 1 is an int; strict CEL refuses to mix them.
  for (const [operator, apply] of Object.entries(ARITHMETIC)) {
    const mixed = (a: number | bigint, b: number | bigint): number => apply(Number(a), Number(b));
    environment.registerOperator(`double ${operator} int: double`, mixed);
    environment.registerOperator(`int ${operator} double: double`, mixed);
  }
  environment.registerOperator("double % double: double", (a: number, b: number) => a % b);
  environment.registerOperator("double == int", (a: number, b: bigint) => a === Number(b));
  environment.registerFunction("string.substring(double): string", (text: string, from: number) =>
    text.substring(from),
  );
  for (const bounds of ["double, double", "int, double", "double, int"]) {
    environment.registerFunction(
      `string.substring(${bounds}): string`,
      (text: string, from: number, to: number) => text.substring(Number(from), Number(to)),
    );
  }
  registerFunctions(environment);
  return environment;
}

function parse(environment: Environment, source: string, variables: readonly string[]): ParseResult {
  try {
    const program = environment.parse(source);
    const { error } = program.check();
    if (error) throw error;
    return program;
  } catch (error) {
    const summary = summaryOf(error);
    throw new BadExpression(`is not a valid expression: ${summary}`, hintFor(summary, source, variables));
  }
}

function hintFor(summary: string, source: string, variables: readonly string[]): string {
  const dashed = /\bsteps\.(\w+(?:-\w+)+)/.exec(source)?.[1];
  const unknown = /^Unknown variable: (\w+)/.exec(summary)?.[1];
  if (source.includes("${{")) return "Write this expression without ${{ }}.";
  if (!unknown && /[\u00a0\u2018-\u201d]/.test(source))
    return "Replace the no-break spaces and curly quotes with plain ones.";
  if (unknown && dashed) return `A dash subtracts. Write steps['${dashed}'].`;
  if (unknown) return suggest(unknown, [...variables]);
  if (summary.startsWith("Ternary branches")) return "Wrap one branch in dyn(…) to allow different types.";
  return "Expressions are CEL, for example: size(inputs.items) > 0 && inputs.kind == 'refund'";
}

function summaryOf(error: unknown): string {
  return describeThrown(error instanceof Error && "summary" in error ? error.summary : error);
}

function follow(scope: JsonObject, path: Reference): Json | undefined {
  let value: Json | undefined = scope;
  for (const key of path) value = isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}
