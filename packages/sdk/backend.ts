import { describeThrown, type JsonObject } from "@waybill/protocol";
import { type Clock, systemClock } from "@waybill/runtime/time";
import { type Address, httpTransport } from "./client/http.ts";
import { localTransport } from "./client/local.ts";
import type { Transport } from "./client/transport.ts";

/** Where a `Waybill` finds the services. */
export interface Backend {
  transport: Transport;
  clock: Clock;
  /** For a virtual clock, which passes over timers that decide nothing: the one whose timers it keeps. */
  punctual?: Clock;
  embedded: boolean;
  url: string | undefined;
  warn(error: unknown): void;
  close(): Promise<void>;
}

export function connectedBackend(address: Address): Backend {
  const warn = (error: unknown): void => console.error(`Waybill worker: ${describeThrown(error)}`);
  return { ...httpTransport(address), clock: systemClock, embedded: false, url: address.url, warn };
}

/** The services are loaded only here, so a program that connects never loads a database driver. */
export async function embeddedBackend(settings: JsonObject, tenant: string | undefined): Promise<Backend> {
  const { embed } = await import("@waybill/host");
  const { api, log, url, stop } = await embed(settings);
  return {
    transport: localTransport(api, tenant),
    clock: systemClock,
    embedded: true,
    url,
    warn: (err) => log.warn({ err }, "a worker's request failed"),
    close: stop,
  };
}
