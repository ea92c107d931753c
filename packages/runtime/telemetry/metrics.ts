import { Counter, Gauge, Histogram, type Registry } from "prom-client";

// Both services of one process share a registry, so each of these returns the metric if it exists.

export function counter(registry: Registry, name: string, help: string, labelNames: string[]): Counter {
  const known = registry.getSingleMetric(name);
  return known instanceof Counter ? known : new Counter({ name, help, labelNames, registers: [registry] });
}

export function secondsHistogram(registry: Registry, name: string, help: string): Histogram {
  const buckets = [0.005, 0.025, 0.1, 0.5, 2, 10, 60, 600, 3600];
  const known = registry.getSingleMetric(name);
  return known instanceof Histogram ? known : new Histogram({ name, help, buckets, registers: [registry] });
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
export type { Counter, Histogram };
