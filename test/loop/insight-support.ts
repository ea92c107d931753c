import { closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { expect } from "vitest";
import { eventually, freePort, serve } from "../support/index.ts";

/** Two servers with a store each, which know each other only over HTTP. */
export async function apart(settings = {}) {
  const port = Number(await freePort());
  const executor = await serve(
    { orchestratorUrl: `http://127.0.0.1:${port}`, ...settings },
    { services: ["executor"] },
  );
  const orchestrator = await serve(
    { port, executorUrl: executor.url, ...settings },
    { services: ["orchestrator"] },
  );
  return { executor, orchestrator };
}

export async function together(settings = {}) {
  const server = await serve(settings);
  return { executor: server, orchestrator: server };
}

export const lookUp = (api, id, query = "", headers = {}) =>
  api.get(`/api/v1/correlations/${encodeURIComponent(id)}${query}`, headers);

/** The timeline once nothing in it is under way. */
export function settled(api, id) {
  return eventually(async () => {
    const { body } = await lookUp(api, id);
    expect(body.items.filter(({ endedAt }) => endedAt === null)).toEqual([]);
    return body;
  });
}

/** The kinds from the root down to an item. */
export function pathTo({ items }, item) {
  const parent = items.find(({ id }) => id === item.parentId);
  return parent ? `${pathTo({ items }, parent)} > ${item.kind}` : item.kind;
}

export async function tokenFor({ storage }, tenant, scopes) {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(
    ["orchestrator"],
    "tool",
    { ...defaultSettings(), ...storage.settings },
    platform,
  );
  const { token } = await new Tokens([stores.orchestrator], platform).create({ tenant, scopes });
  await closeStores(stores);
  return token;
}
