/** The headers of a Fetch `Request`, or of a request in Node, Express or Fastify. */
export type HeadersLike =
  { get(name: string): string | null } | Record<string, string | string[] | undefined>;

export function headerOf(headers: HeadersLike, name: string): string | undefined {
  if (typeof headers.get === "function") return headers.get(name) ?? undefined;
  const [, value] = Object.entries(headers).find(([key]) => key.toLowerCase() === name) ?? [];
  return Array.isArray(value) ? value.join(" ") : value;
}
