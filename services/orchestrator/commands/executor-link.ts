import { type CommandEnvelope, type CommandReply, type Json, Problem } from "@waybill/protocol";

export interface LinkReply {
  status: number;
  body: Json;
}

/**
 * How the orchestrator reaches one executor: over HTTP, or in the same process. Each call resolves
 * with the status and body that the protocol gives it, and throws only if there was no answer.
 */
export interface ExecutorLink {
  /** `text` is the command as it is stored. */
  execute(
    command: CommandEnvelope,
    text: string,
    options: { waitSeconds: number; traceparent: string },
  ): Promise<LinkReply>;
  findRuns(tenant: string, commandId: string): Promise<LinkReply>;
  cancelRun(tenant: string, runId: string, reason: string): Promise<LinkReply>;
}

/** What the HTTP API would have answered for an operation in this process. */
export async function asLinkReply(operation: Promise<CommandReply | object>): Promise<LinkReply> {
  try {
    const body = await operation;
    return { status: "status" in body && body.status === "running" ? 202 : 200, body: body as Json };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { status: error.status, body: error.toDocument() };
  }
}
