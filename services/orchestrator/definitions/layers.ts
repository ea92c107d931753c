// The order that dependencies put things in, for our own steps, those of an imported file, and a diagram's.

/** What one item waits for, each named once. */
export type NeedsOf<Item> = (item: Item) => Iterable<Item>;

/**
 * The items by the length of the longest chain before them, each layer in their given order. Those that
 * are in a cycle, or wait for one, are left out.
 */
export function layersOf<Item>(items: Item[], needsOf: NeedsOf<Item>): Item[][] {
  type Entry = { item: Item; position: number; unmet: number; dependents: Entry[] };
  const entries = new Map<Item, Entry>(
    items.map((item, position) => [item, { item, position, unmet: 0, dependents: [] }]),
  );
  for (const entry of entries.values()) {
    for (const need of needsOf(entry.item)) {
      entry.unmet++;
      entries.get(need)?.dependents.push(entry);
    }
  }

  const layers: Item[][] = [];
  let layer = [...entries.values()].filter(({ unmet }) => unmet === 0);
  while (layer.length > 0) {
    layers.push(layer.map(({ item }) => item));
    const next: Entry[] = [];
    for (const { dependents } of layer)
      for (const dependent of dependents) if (--dependent.unmet === 0) next.push(dependent);
    layer = next.sort((a, b) => a.position - b.position);
  }
  return layers;
}

/** Items that each wait for the next, and the last for the first. Empty if there are none. */
export function cycleIn<Item>(items: Item[], needsOf: NeedsOf<Item>): Item[] {
  const placed = new Set(layersOf(items, needsOf).flat());
  const isStuck = (item: Item): boolean => !placed.has(item);
  // Each that is stuck waits for another that is, so following those must come round.
  const trail = new Set<Item>();
  let next = items.find(isStuck);
  while (next !== undefined && !trail.has(next)) {
    trail.add(next);
    next = [...needsOf(next)].find(isStuck);
  }
  return next === undefined ? [] : [...trail].slice([...trail].indexOf(next));
}
