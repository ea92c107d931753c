import { once } from "node:events";
import { createServer } from "node:net";

/**
 * For two servers that must know each other's address before either starts. It comes from below the
 * range that the system hands out, so that no outgoing connection takes it meanwhile.
 */
export async function freePort(): Promise<string> {
  for (;;) {
    const port = 12_000 + Math.floor(Math.random() * 20_000);
    const probe = createServer().listen(port, "127.0.0.1");
    const free = await once(probe, "listening").then(
      () => true,
      () => false,
    );
    if (free) return new Promise((resolve) => probe.close(() => resolve(String(port))));
  }
}
