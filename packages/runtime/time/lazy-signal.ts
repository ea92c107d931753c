interface Signalling {
  readonly signal: AbortSignal;
}

const SOURCE = Symbol("source of the signal");

const SIGNAL: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: { [SOURCE]: Signalling }): AbortSignal {
    return this[SOURCE].signal;
  },
};

/**
 * Gives `fields` a `signal` that is fetched from `source` only if someone looks at it. Most never do, and a signal
 * is not cheap. All share one getter: V8 keeps an object literal's own getter, and everything that it closes
 * over, until the next full collection.
 */
export function withLazySignal<Fields extends object>(
  source: Signalling,
  fields: Fields,
): Fields & Signalling {
  Object.defineProperty(fields, SOURCE, { value: source });
  return Object.defineProperty(fields, "signal", SIGNAL) as Fields & Signalling;
}
