/** The wait that a response asks for, if it asks for one. */
export function retryAfterMs(headers: Record<string, unknown>): number | undefined {
  const asked = String(headers["retry-after"]);
  const ms = [
    Number(headers["retry-after-ms"]),
    Number(asked) * 1000,
    // A date is measured on the server's own clock, which may differ from ours.
    /GMT$/.test(asked) ? Date.parse(asked) - Date.parse(String(headers.date)) : Number.NaN,
  ].find((wait) => Number.isFinite(wait) && wait > 0);
  return ms === undefined ? undefined : Math.ceil(ms);
}
