const MAX_WAIT_SECONDS = 3600;

/** The wait that an RFC 7240 `Prefer` header asks for. With both preferences, `wait` says when to go async. */
export function preferredWaitMs(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const seconds = /(?:^|[,;\s])wait\s*=\s*"?(\d+(?:\.\d+)?)/i.exec(header)?.[1];
  if (seconds !== undefined) return Math.min(Number(seconds), MAX_WAIT_SECONDS) * 1000;
  return /(?:^|[,;\s])respond-async\b/i.test(header) ? 0 : undefined;
}
