import { Counter, Gauge, Histogram, type Registry } from "prom-client";

// Both services of one process share a registry, so each of these returns the metric if it exists.

export function counter(registry: Registry, name: string, help: string, labelNames: string[]): Counter {
  const known = registry.getSingleMetric(name);
  return known instanceof Counter ? known : new Counter({ name, help, labelNames, registers: [registry] });
}

export function secondsHistogram(
  registry: Registry,
  name: string,
  help: string,
  labelNames: string[] = [],
): Histogram {
  const buckets = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 600, 3600, 86_400];
  const known = registry.getSingleMetric(name);
  return known instanceof Histogram
    ? known
    : new Histogram({ name, help, buckets, labelNames, registers: [registry] });
}

/** A gauge that is read at each scrape. A read that fails keeps the last value, so the scrape still works. */
export function gauge(
  registry: Registry,
  name: string,
  help: string,
  read: () => number | Promise<number>,
): void {
  registry.removeSingleMetric(name);
  new Gauge({
    name,
    help,
    registers: [registry],
    async collect() {
      try {
        this.set(await read());
      } catch {}
    },
  });
}

/** Likewise, with a value for each of a fixed few labels. */
export function labelledGauge(
  registry: Registry,
  name: string,
  help: string,
  label: string,
  read: () => Promise<[label: string, value: number][]>,
): void {
  registry.removeSingleMetric(name);
  new Gauge({
    name,
    help,
    labelNames: [label],
    registers: [registry],
    async collect() {
      for (const [text, value] of await read().catch(() => [])) this.labels(text).set(value);
    },
  });
}

export type { Counter, Histogram };
