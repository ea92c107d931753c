import type { JsonObject } from "@waybill/protocol";
import { createLogger, type Logger, settingsFrom, systemPlatform } from "@waybill/runtime";
import { type LocalApi, localApi } from "./local.ts";
import { startServer } from "./server.ts";
import { BOTH_SERVICES } from "./stores.ts";

export interface Embedded {
  api: LocalApi;
  log: Logger;
  /** Only if the settings name a port. */
  url: string | undefined;
  stop(): Promise<void>;
}

/** Both services inside someone else's program, which keeps its standard output, and its settings, to itself. */
export async function embed(written: JsonObject): Promise<Embedded> {
  const settings = settingsFrom({ logLevel: "warn", ...written });
  const log = await createLogger(settings.logLevel, "json", 2);
  const portless = settings.port === undefined;
  const { services, url, stop } = await startServer({
    services: BOTH_SERVICES,
    settings,
    portless,
    embedded: true,
    platform: systemPlatform(log),
    env: process.env,
  });
  return { api: localApi(services, settings), log, url: portless ? undefined : url, stop };
}
