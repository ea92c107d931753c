import { isIPv4 } from "node:net";

/** For a bind address or a URL's host name. */
export function isLoopback(host: string): boolean {
  const name = host.toLowerCase();
  return (
    name === "localhost" || name === "::1" || name === "[::1]" || (isIPv4(name) && name.startsWith("127."))
  );
}

/**
 * With no token, being on this machine is the only credential, and a web page can borrow it: by
 * posting across origins, or by pointing its own name at 127.0.0.1. Names the header that gives it away.
 */
export function foreignHeader(
  host: string | undefined,
  origin: string | undefined,
  publicUrl: URL | undefined,
): "Host" | "Origin" | undefined {
  const name = (host ?? "").replace(/:\d+$/, "").toLowerCase();
  if (!isLoopback(name) && name !== publicUrl?.hostname) return "Host";
  if (origin !== undefined && origin !== `http://${host}` && origin !== publicUrl?.origin) return "Origin";
  return undefined;
}
