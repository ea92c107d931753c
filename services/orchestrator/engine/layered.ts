/** A map that records its own changes on top of another, which it never touches. */
export class Layered<Value> {
  readonly #base: Layered<Value> | undefined;
  #own: Map<string, Value> | undefined;

  constructor(base?: Layered<Value>) {
    this.#base = base;
  }

  get(key: string): Value | undefined {
    const own = this.#own?.get(key);
    return own === undefined ? this.#base?.get(key) : own;
  }

  set(key: string, value: Value): void {
    this.#own ??= new Map();
    this.#own.set(key, value);
  }

  /** Every entry, in the order in which the keys first appeared. This one visits them all. */
  all(): Map<string, Value> {
    const all = this.#base?.all() ?? new Map<string, Value>();
    for (const [key, value] of this.#own ?? []) all.set(key, value);
    return all;
  }

  changes(): Iterable<Value> {
    return this.#own?.values() ?? [];
  }

  absorb(layer: Layered<Value>): void {
    if (layer.#own) for (const [key, value] of layer.#own) this.set(key, value);
  }
}
