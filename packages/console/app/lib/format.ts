const UNITS: [string, number][] = [
  ["d", 86_400_000],
  ["h", 3_600_000],
  ["m", 60_000],
  ["s", 1000],
];

/** Such as 340ms, 2.95s or 3h 20m. */
export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.max(0, Math.round(ms))}ms`;
  if (ms < 60_000) return `${Number((ms / 1000).toPrecision(3))}s`;
  const first = UNITS.findIndex(([, size]) => ms >= size);
  return UNITS.slice(first, first + 2)
    .map(([unit, size], at) => [Math.floor((at ? ms % (UNITS[first]?.[1] ?? 1) : ms) / size), unit])
    .filter(([amount]) => amount)
    .map((part) => part.join(""))
    .join(" ");
}

export function relative(time: number, now: number): string {
  // A time to come is stretched a little, so that what was just set for 3d does not read "in 2d".
  const gap = time < now ? now - time : Math.min((time - now) * 1.02, time - now + 3_600_000);
  const [unit, size] = UNITS.find(([, length]) => gap >= length) ?? [];
  if (!size || (time < now && gap < 5000)) return "just now";
  const amount = `${Math.floor(gap / size)}${unit}`;
  return time < now ? `${amount} ago` : `in ${amount}`;
}

export function count(amount: number): string {
  return amount.toLocaleString("en");
}

export function plural(amount: number, one: string, many = `${one}s`): string {
  return `${count(amount)} ${amount === 1 ? one : many}`;
}

/** Ids that are made close together differ at the end. */
export function shortIds(text: string): string {
  return text.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, (id) => `…${id.slice(-8)}`);
}

/** `trn:openact:acme:action/http/get@v1` is `http.get`, and `…:workflow/refund` is `refund`. */
export function actionName(trn: string): string {
  return /:(?:action|workflow)\/([^@]+)/.exec(trn)?.[1]?.replaceAll("/", ".") ?? trn;
}

export function words(name: string): string {
  return name.toLowerCase().replaceAll("_", " ");
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
