import {
  binary,
  type Cel,
  call,
  list,
  literal,
  loose,
  member,
  method,
  NULL,
  pathOr,
  ternary,
  unary,
  variable,
} from "../../cel.ts";
import { unsupported } from "./tokens.ts";

/** The arguments of one call, translated on demand. */
export interface Arguments {
  count: number;
  value(index: number): Cel;
  /** A CEL macro on the first argument, with the second as its predicate, or as `shape` makes it. */
  each(macro: string, shape?: (predicate: Cel, item: Cel) => Cel): Cel;
  /** Gives `body` a name for the value. */
  once(value: Cel, body: (bound: Cel) => Cel): Cel;
}

type Translate = (args: Arguments) => Cel;
type ExprFunction = [fewest: number, most: number, translate: Translate];

const [ZERO, ONE] = [literal(0), literal(1)];

const size = (value: Cel): Cel => call("size", value);
const first = (items: Cel): Cel => pathOr(items, [0], NULL);
const rest = ({ count, value }: Arguments): Cel[] =>
  Array.from({ length: count - 1 }, (_, n) => value(n + 1));
const macro = (name: string): ExprFunction => [2, 2, ({ each }) => each(name)];
const renamed = (name: string): ExprFunction => [1, 1, ({ value }) => call(name, value(0))];

function asMethod(name: string, fewest: number, most = fewest): ExprFunction {
  return [fewest, most, (args) => method(loose(args.value(0)), name, ...rest(args))];
}

/** One that reads its only argument more than once. */
function formula(body: (value: Cel) => Cel): ExprFunction {
  return [1, 1, ({ value, once }) => once(value(0), body)];
}

/** Of a list, or of several numbers. */
function extreme(name: string): ExprFunction {
  const translate: Translate = (args) =>
    args.count > 1
      ? method(list([args.value(0), ...rest(args)]), name)
      : args.once(args.value(0), (only) =>
          ternary(binary(call("type", only), "==", call("type", list([]))), method(only, name), only),
        );
  return [1, Infinity, translate];
}

function ordered(sorted: Cel, { count, value }: Arguments, at: number): Cel {
  const order = count > at ? value(at).text : "'asc'";
  if (order !== "'asc'" && order !== "'desc'") throw unsupported('an order other than "asc" or "desc"');
  return order === "'desc'" ? method(sorted, "reverse") : sorted;
}

function mapped(items: Cel, name: string, body: (item: Cel) => Cel): Cel {
  const item = variable(name);
  return method(items, "map", item, body(item));
}

const whole = (value: Cel): Cel => call("int", value);

export const FUNCTIONS: Record<string, ExprFunction> = {
  len: renamed("size"),
  filter: macro("filter"),
  map: macro("map"),
  all: macro("all"),
  any: macro("exists"),
  one: macro("exists_one"),
  none: [2, 2, ({ each }) => unary("!", each("exists"))],
  find: [2, 2, ({ each }) => first(each("filter"))],
  count: [1, 2, ({ each }) => size(each("filter"))],
  sum: [1, 2, ({ count, value, each }) => method(count > 1 ? each("map") : loose(value(0)), "sum")],
  mean: formula((items) =>
    ternary(binary(size(items), "==", ZERO), ZERO, binary(method(items, "sum"), "/", size(items))),
  ),
  min: extreme("min"),
  max: extreme("max"),
  first: [1, 1, ({ value }) => first(value(0))],
  last: [1, 1, ({ value }) => first(method(loose(value(0)), "reverse"))],
  take: [2, 2, ({ value }) => method(loose(value(0)), "slice", ZERO, value(1))],
  reverse: asMethod("reverse", 1),
  sort: [1, 2, (args) => ordered(method(loose(args.value(0)), "sort"), args, 1)],
  sortBy: [
    2,
    3,
    (args) => {
      const pairs = method(
        args.each("map", (key, item) => list([key, item])),
        "sort",
      );
      return mapped(loose(ordered(pairs, args, 2)), "pair", (pair) => member(pair, 1));
    },
  ],
  concat: [
    2,
    Infinity,
    (args) => rest(args).reduce((all, next) => binary(all, "+", loose(next)), loose(args.value(0))),
  ],
  get: [2, 2, ({ value }) => pathOr(value(0), [value(1)], NULL)],
  keys: [1, 1, ({ value }) => mapped(loose(value(0)), "key", (key) => key)],
  values: formula((object) => mapped(object, "key", (key) => member(object, key))),

  join: asMethod("join", 1, 2),
  split: asMethod("split", 2),
  trim: asMethod("trim", 1),
  upper: asMethod("upperAscii", 1),
  lower: asMethod("lowerAscii", 1),
  hasPrefix: asMethod("startsWith", 2),
  hasSuffix: asMethod("endsWith", 2),
  indexOf: asMethod("indexOf", 2),
  replace: [3, 3, ({ value }) => method(method(loose(value(0)), "split", value(1)), "join", value(2))],

  string: renamed("text"),
  int: renamed("int"),
  float: renamed("double"),
  abs: formula((n) => ternary(binary(n, "<", ZERO), unary("-", n), n)),
  floor: formula((n) => binary(whole(n), "-", ternary(binary(whole(n), ">", n), ONE, ZERO))),
  ceil: formula((n) => binary(whole(n), "+", ternary(binary(whole(n), "<", n), ONE, ZERO))),
  round: formula((n) => whole(binary(n, "+", ternary(binary(n, "<", ZERO), literal(-0.5), literal(0.5))))),
};
