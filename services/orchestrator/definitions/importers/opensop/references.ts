import { excerpt, suggest } from "@waybill/protocol";
import {
  type Cel,
  type Key,
  literal,
  method,
  NULL,
  outputOf,
  path,
  pathOr,
  ternary,
  variable,
} from "../cel.ts";
import type { Home } from "../home.ts";
import { type Notes, Untranslatable } from "../importer.ts";
import type { Process } from "./schema.ts";
import { failing, isType } from "./values.ts";

/** What a reference can see from one place in a file. */
export interface Scope {
  process: Process;
  notes: Notes;
  home: Home;
  /** The steps that come earlier: for each id, that of ours which has its outputs. */
  earlier: ReadonlyMap<string, string>;
  /** Inside a loop. `as` is absent unless it is a `for_each`. */
  loop?: { as: string | undefined };
  /** What `outputs.K` and a bare `K` read. */
  outputs?: Cel;
}

const REFERENCE = /^([\w-]+(?:\.[\w-]+)*)(?:\[(\*|\d{1,9})\]((?:\.[\w-]+)*))?$/;
const FORMS = "Write process.inputs.NAME, steps.ID.outputs.NAME, env.NAME, instance.NAME or loop.NAME.";

export function looksLikeReference(text: string): boolean {
  return REFERENCE.test(text) && /^(process\.inputs|steps\.[\w-]+\.outputs|env|instance|loop)\./.test(text);
}

/** The value that a reference names, or `unresolved` while it has none. */
export function read(written: string, at: string, scope: Scope, unresolved: Cel): Cel {
  const [, head = "", index, rest = ""] = REFERENCE.exec(written.trim()) ?? [];
  const place = locate(head.split("."), written, at, scope);
  if (!place) return unresolved;
  const [, name] = /^env\.(.+)/.exec(head) ?? [];
  // Not even a default stands in for a variable that may well be set.
  const otherwise = (name && forbidden(name, at, scope)) || unresolved;
  if (index === undefined) return pathOr(place.base, place.keys, otherwise);
  const items = pathOr(place.base, place.keys, NULL);
  const inner = keysOf(rest.slice(1));
  const each = variable("each");
  const plucked = inner.length === 0 ? items : method(items, "map", each, pathOr(each, inner, NULL));
  const picked = index === "*" ? plucked : pathOr(items, [Number(index), ...inner], NULL);
  return ternary(isType(items, "list"), picked, otherwise);
}

/** Warns of a variable that is not allowed, and gives the failure of a step that finds it missing. */
export function forbidden(name: string, at: string, { home, notes }: Scope): Cel | undefined {
  if (home.allowsEnv(name)) return undefined;
  const hint = `Add ${name} to the allowEnv setting (--allow-env ${name}).`;
  notes.warn(at, `reads env.${name}, which is not allowed, and so will fail`, hint);
  return failing(`env.${name} is not allowed, or is not set. ${hint}`);
}

/** Of `a.0.b`. */
export function keysOf(dotted: string): Key[] {
  return dotted === "" ? [] : dotted.split(".").map((key) => (/^\d{1,9}$/.test(key) ? Number(key) : key));
}

/** Nothing if it can never be resolved. OpenSOP finds that out only as it runs, so it is a warning. */
function locate(
  parts: string[],
  written: string,
  at: string,
  scope: Scope,
): { base: Cel; keys: Key[] } | undefined {
  const [root, second = "", third] = parts;
  // A declared name may be all digits, so only what follows it can be an index.
  const from = (base: Cel, skipped: number): { base: Cel; keys: Key[] } => ({
    base,
    keys: [...parts.slice(skipped, skipped + 1), ...keysOf(parts.slice(skipped + 1).join("."))],
  });
  const never = (why: string, hint: string): undefined =>
    void scope.notes.warn(at, `reads ${excerpt(written)}, which is never resolved: ${why}`, hint);

  if (root === "process" && second === "inputs") return from(variable("inputs"), 2);
  if (root === "env" && parts.length === 2) return from(variable("env"), 1);
  if (root === "steps" && third === "outputs") {
    const key = scope.earlier.get(second);
    if (key) return from(outputOf(key), 3);
    return never(`no earlier step has the id "${second}"`, suggest(second, [...scope.earlier.keys()]));
  }
  if (root === "instance" && second) {
    const base = instanceField(second, scope.process);
    return base ? { base, keys: [] } : from(path(variable("execution"), "metadata"), 1);
  }
  if (root === "loop" && second) {
    if (scope.loop && second === "index") return { base: variable("index"), keys: [] };
    if (second === scope.loop?.as) return { base: variable("item"), keys: keysOf(parts.slice(2).join(".")) };
    return never("no loop around it gives that name", "Use loop.index, or the name in the loop's `as`.");
  }
  if (root && scope.outputs) return from(scope.outputs, root === "outputs" && second ? 1 : 0);
  throw new Untranslatable(`has "${excerpt(written)}", which is not a reference`, FORMS);
}

function instanceField(name: string, process: Process): Cel | undefined {
  const execution = variable("execution");
  return new Map([
    ["id", path(execution, "id")],
    ["state", literal("running")],
    ["started_at", path(execution, "createdAt")],
    ["completed_at", NULL],
    ["process_name", literal(process.name)],
    ["process_version", literal(String(process.version))],
  ]).get(name);
}
