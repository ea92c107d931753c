import { suggest } from "@waybill/protocol";
import { cycleIn, layersOf } from "../../layers.ts";
import type { Notes } from "../importer.ts";
import { type Plan, type Planned, topOf } from "./plan.ts";

type Needs = Map<Planned, Set<Planned>>;

/** The top-level steps by dependency depth. Each wave waits for the whole of the one before. */
export function wavesOf(plan: Plan, notes: Notes): Planned[][] {
  const byId = new Map(plan.main.map((planned) => [planned.step.id, planned]));
  const find = (id: string, path: string): Planned[] => {
    const found = byId.get(id);
    if (!found)
      notes.refuse(path, `names "${id}", which is not a top-level step`, suggest(id, [...byId.keys()]));
    return found ? [found] : [];
  };
  const needs: Needs = new Map(
    plan.main.map((planned) => [
      planned,
      new Set(
        planned.step.depends_on?.flatMap((id, index) => find(id, `${planned.path}/depends_on/${index}`)),
      ),
    ]),
  );
  for (const planned of plan.byFullId.values()) {
    const path = `${planned.path}/on_error/fallback_step`;
    const [fallback] = planned.onError.fallback === undefined ? [] : find(planned.onError.fallback, path);
    if (fallback)
      placeFallback(topOf(planned), fallback, needs, (message, hint) => notes.warn(path, message, hint));
  }

  const needsOf = (planned: Planned): Iterable<Planned> => needs.get(planned) ?? [];
  const cycle = cycleIn(plan.main, needsOf);
  if (cycle[0]) {
    const ids = [...cycle, cycle[0]].map(({ step }) => step.id).join(" → ");
    notes.refuse(`${cycle[0].path}/depends_on`, `makes a cycle: ${ids}`, "Remove one of these dependencies.");
  }
  return layersOf(plan.main, needsOf);
}

/**
 * A fallback step runs at once if its step fails, and in its own turn if not. Either way it runs once, so it
 * is put between that step and those that depend on it.
 */
function placeFallback(
  failing: Planned,
  fallback: Planned,
  needs: Needs,
  warn: (message: string, hint: string) => void,
): void {
  const { id } = fallback.step;
  if (!needs.has(failing) || upstreamOf(failing, needs).has(fallback)) {
    warn(`names "${id}", which has run by then and does not run again`, "Name a step that comes later.");
    return;
  }
  const before = upstreamOf(fallback, needs);
  for (const [other, wanted] of needs) if (wanted.has(failing) && !before.has(other)) wanted.add(fallback);
  needs.get(fallback)?.add(failing);
  if (fallback.step.condition === undefined) {
    const hint = `To prevent that, give it a condition such as !('${failing.step.id}' in steps).`;
    warn(`names "${id}", which also runs when nothing fails`, hint);
  }
}

/** The step itself and all that it waits for. */
function upstreamOf(planned: Planned, needs: Needs): Set<Planned> {
  const seen = new Set([planned]);
  for (const each of seen) for (const need of needs.get(each) ?? []) seen.add(need);
  return seen;
}
