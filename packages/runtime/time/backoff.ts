export interface Backoff {
  initialMs: number;
  maxMs: number;
  factor: number;
}

/** The wait after the given failure, counted from 1. Finite however many there have been. */
export function backoffMs({ initialMs, maxMs, factor }: Backoff, failures: number): number {
  return initialMs === 0 ? 0 : Math.round(Math.min(initialMs * factor ** (failures - 1), maxMs));
}

/** Takes up to a fifth off, so that what failed together does not return together. */
export function withJitter(ms: number, random: () => number): number {
  return Math.round(ms * (1 - random() / 5));
}
