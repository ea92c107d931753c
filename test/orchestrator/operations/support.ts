import { BOTH_SERVICES, closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemClock, systemPlatform, Tokens } from "@waybill/runtime";
import { expect } from "vitest";
import { eventually, serve } from "../../support/index.ts";
import { movableClock } from "../support.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const SCHEDULES = "/api/v1/schedules";

/** Waits for the signal `go`. */
export const gate = { id: "gate", signal: "go" };
export const failing = (id) => ({ id, action: "core.fail", with: { message: "broken" } });

/** A server, with shorthands for operating it. */
export async function operated(settings, options) {
  return withOperations(await serve(settings, options));
}

export function withOperations(api) {
  const list = async (path) => (await api.get(`/api/v1/${path}`)).body.items;
  return {
    ...api,
    list,
    control: (id, verb, body, headers) => api.post(`/api/v1/executions/${id}/${verb}`, body, headers),
    setContext: (id, values) => api.send("PATCH", `/api/v1/executions/${id}/context`, values),
    resolve: (task, body) => api.post(`/api/v1/tasks/${task.id}/resolve`, body),
    entries: async (id, type) => (await api.history(id)).filter((entry) => entry.type === type),
    reaches: (id, status) => expect.poll(async () => (await api.execution(id)).status).toBe(status),
    /** The list, oldest first, once it is this long. */
    listed: (path, length) =>
      eventually(async () => {
        const items = await list(path);
        expect(items).toHaveLength(length);
        return items.reverse();
      }),
  };
}

/** A client that holds a new token. */
export async function holder(api, token) {
  const platform = systemPlatform(silentLogger());
  const settings = { ...defaultSettings(), ...api.storage.settings };
  const stores = await openStores(BOTH_SERVICES, "tool", settings, platform);
  const created = await new Tokens(Object.values(stores), platform).create({ tenant: "default", ...token });
  await closeStores(stores);
  return withOperations(api.as(created.token));
}

/** A clock that starts at a given time. Its waits of up to a second are cut short, so that sweeps soon see a jump. */
export function clockAt(time = "2030-01-01T00:00:10Z") {
  const clock = movableClock();
  clock.after = (ms, callback) => systemClock.after(ms <= 1000 ? Math.min(ms, 25) : ms, callback);
  const set = (to) => {
    clock.ahead = Date.parse(to) - Date.now();
  };
  set(time);
  return Object.assign(clock, { set });
}

export function expectRefusal({ status, body }, wantedStatus, code) {
  expect([status, body.code], body.detail).toEqual([wantedStatus, code]);
}
