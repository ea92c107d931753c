import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { actionTrn, COMMAND_SCHEMA_VERSION, EXECUTE_COMMAND } from "../../protocol/index.ts";
import type { Client } from "../harness/client.ts";
import type { Session } from "../harness/workload.ts";

export interface CommandForm {
  path: string;
  /** `id` is a UUID, and `input` is JSON. The trace id is made from the id. */
  envelope(id: string, input: string): string;
}

/** Envelopes are put together as text, because the load generator shares the cores. */
export function commandsFor(action: string): CommandForm {
  const target = actionTrn("default", action);
  const shared = JSON.stringify({
    schemaVersion: COMMAND_SCHEMA_VERSION,
    timestamp: new Date().toISOString(),
    command: EXECUTE_COMMAND,
    source: "trn:stepflow:default:engine",
    target,
    tenant: "default",
  }).slice(1, -1);
  return {
    path: `/actions/${encodeURIComponent(target)}/execute`,
    envelope: (id, input) =>
      `{${shared},"id":"${id}","traceId":"${id.replaceAll("-", "")}","parameters":{"input":${input}}}`,
  };
}

export const ECHO = commandsFor("core.echo");

/** Ids are random, since ascending ones would flatter an index. */
export function echoOn(client: Client): Session["perform"] {
  return async (serial) => {
    const reply = await client.post(ECHO.path, ECHO.envelope(randomUUID(), `{"serial":${serial}}`));
    const { status, result }: { status: string; result?: { serial: number } } = JSON.parse(reply);
    assert(status === "succeeded" && result?.serial === serial, reply);
  };
}
