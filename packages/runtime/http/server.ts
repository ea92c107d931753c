import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { describeThrown } from "@waybill/protocol";
import { StartupError } from "../startup-error.ts";
import { type Clock, within } from "../time/clock.ts";
import { Turnstile } from "../time/turnstile.ts";
import type { Api } from "./api.ts";
import type { Shedder } from "./shedding.ts";

export interface Listener {
  /** An address at which this machine reaches the server. */
  url: string;
  open(): void;
  /** Lets the requests in progress finish, for at most `graceMs`. */
  close(graceMs: number): Promise<void>;
}

export interface ListenOptions {
  shed?: Shedder;
  /** The process is someone else's program. */
  embedded?: boolean;
}

/** Requests wait until `open` is called, so that the port can be known before the services start. */
export async function listen(
  api: Api,
  host: string,
  port: number,
  clock: Clock,
  { shed, embedded }: ListenOptions = {},
): Promise<Listener> {
  // For speed, the adapter replaces the global `Request` and `Response` with lighter ones of its own.
  const handle = getRequestListener(api.app.fetch, { overrideGlobalObjects: !embedded });
  let held: (() => void)[] | undefined = [];
  const turnstile = new Turnstile(clock);
  const server = createServer((incoming, outgoing) => {
    if (held) held.push(() => handle(incoming, outgoing));
    else if (!shed?.(incoming, outgoing, turnstile.size))
      turnstile.pass(() => void handle(incoming, outgoing));
  });
  // Longer than a load balancer's usual 60 s, so that it is never the server that closes a socket in use.
  server.keepAliveTimeout = 65_000;
  try {
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    throw new StartupError(
      taken
        ? `Port ${port} on ${host} is in use. Stop what is using it, or choose another with --port.`
        : `Cannot listen on ${host}:${port}: ${describeThrown(error)}. Check the "host" and "port" settings.`,
    );
  }
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return {
    url: `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`,
    open() {
      for (const resume of held ?? []) resume();
      held = undefined;
    },
    async close(graceMs) {
      const closed = new Promise((resolve) => server.close(resolve));
      // A kept-alive connection outlasts its last request unless it is closed once it falls idle.
      const reaper = setInterval(() => server.closeIdleConnections(), 10);
      await within(clock, graceMs, closed);
      clearInterval(reaper);
      server.closeAllConnections();
    },
  };
}
