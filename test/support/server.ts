import { BOTH_SERVICES, startServer } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform } from "@waybill/runtime";
import { onTestFinished } from "vitest";
import { client } from "./client.ts";
import { newStorage } from "./storage.ts";

/**
 * The real services on a real port and database, inside the test's process.
 * Settings are given as the code reads them, so durations are milliseconds.
 */
export async function serve(
  settings = {},
  { services = BOTH_SERVICES, storage, actions, env = {}, platform } = {},
) {
  const store = storage ?? (await newStorage());
  const server = await startServer({
    services,
    settings: { ...defaultSettings(), port: 0, shutdownTimeout: 100, ...store.settings, ...settings },
    platform: { ...systemPlatform(silentLogger()), ...platform },
    env,
    actions,
  });
  onTestFinished(server.stop);
  const api = client(server.url);
  return {
    ...(settings.token ? api.as(settings.token) : api),
    anonymous: api,
    storage: store,
    stop: server.stop,
  };
}
