import { randomBytes, randomUUID } from "node:crypto";

export function command(action, input, overrides = {}) {
  const tenant = overrides.tenant ?? "default";
  return {
    schemaVersion: "0.1.0",
    id: randomUUID(),
    timestamp: new Date().toISOString(),
    command: "aionix.openact.action.execute",
    source: `trn:stepflow:${tenant}:engine`,
    target: `trn:openact:${tenant}:action/${action.replaceAll(".", "/")}`,
    tenant,
    traceId: randomBytes(16).toString("hex"),
    parameters: { input },
    ...overrides,
  };
}

/** The event with which an executor reports on a command. */
export function eventFor(sent, ending, data, overrides = {}) {
  return {
    specversion: "1.0",
    id: randomUUID(),
    source: `trn:openact:${sent.tenant}:executor`,
    type: `aionix.openact.action.${ending}`,
    time: new Date().toISOString(),
    datacontenttype: "application/json",
    data: { commandId: sent.id, ...data },
    aionixSchemaVersion: "1.1.0",
    tenant: sent.tenant,
    traceId: sent.traceId,
    resourceTrn: sent.target,
    correlationId: sent.correlationId ?? sent.id,
    ...overrides,
  };
}
