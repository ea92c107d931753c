import { useLayoutEffect, useState } from "preact/hooks";

/** A value outside the tree of components, which any of them can follow. */
export interface Store<Value> {
  get(): Value;
  set(value: Value): void;
  subscribe(listener: (value: Value) => void): () => void;
}

export function store<Value>(initial: Value): Store<Value> {
  let current = initial;
  const listeners = new Set<(value: Value) => void>();
  return {
    get: () => current,
    set(value) {
      current = value;
      for (const listener of [...listeners]) listener(value);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

export function useStore<Value>(source: Store<Value>): Value {
  const [, show] = useState(source.get);
  useLayoutEffect(() => {
    show(source.get);
    return source.subscribe(() => show(source.get));
  }, [source]);
  return source.get();
}
