const TOKEN = /\[[!^]?[^\]]+\]|./gsu;
const RANGE = /(.)(?:-(.))?/gsu;

function fits(token: string, character: string): boolean {
  if (token === "?") return true;
  if (!token.startsWith("[") || token === "[") return token === character;
  const negated = /^\[[!^]/.test(token);
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(RANGE)];
  return negated !== ranges.some(([, low = "", high = low]) => low <= character && character <= high);
}

/** `*`, `?` and `[a-z]`. Not a regular expression, in which a few stars could stall the event loop. */
export function matchesGlob(pattern: string, name: string): boolean {
  const tokens = pattern.match(TOKEN) ?? [];
  const characters = [...name];
  let [next, at] = [0, 0];
  // Only the latest star ever needs to take more.
  let star: { next: number; at: number } | undefined;
  while (at < characters.length) {
    const token = tokens[next];
    if (token === "*") star = { next: ++next, at };
    else if (token !== undefined && fits(token, characters[at] ?? "")) [next, at] = [next + 1, at + 1];
    else if (star) [next, at] = [star.next, ++star.at];
    else return false;
  }
  return tokens.slice(next).every((token) => token === "*");
}
