import { ErrorCode, type JSONRPCMessage, JSONRPCMessageSchema } from "@modelcontextprotocol/sdk/types.js";
import { isJsonObject, type Json, Problem, stringifyJson } from "@waybill/protocol";
import { type ApiRequest, parseBody, type Reply, type Settings } from "@waybill/runtime";
import { type Identity, identityOf } from "../identity.ts";

/** The levels that JSON-RPC and a tool's arguments put around a value. */
const WRAPPING_DEPTH = 3;

export interface RpcFailure {
  jsonrpc: "2.0";
  id: Json;
  error: { code: number; message: string };
}

export type Reading = { message: JSONRPCMessage } | { failure: RpcFailure };

export function rpcFailure(code: number, message: string, id: Json = null): RpcFailure {
  return { jsonrpc: "2.0", id, error: { code, message } };
}

/** Parsed here, and not by the SDK, so that every digit of a number arrives. */
export function readJson(
  bytes: Uint8Array,
  { maxDepth }: Settings,
): { json: Json } | { failure: RpcFailure } {
  try {
    return { json: parseBody(bytes, maxDepth + WRAPPING_DEPTH) };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { failure: rpcFailure(ErrorCode.ParseError, error.message) };
  }
}

export function readMessage(bytes: Uint8Array, settings: Settings): Reading {
  const read = readJson(bytes, settings);
  if ("failure" in read) return read;
  const { data: message } = JSONRPCMessageSchema.safeParse(read.json);
  if (message) return { message };
  const id = isJsonObject(read.json) ? read.json.id : undefined;
  const text = 'That is not one JSON-RPC message. Send {"jsonrpc": "2.0", "id", "method", "params"}.';
  const known = typeof id === "string" || typeof id === "number" ? id : null;
  return { failure: rpcFailure(ErrorCode.InvalidRequest, text, known) };
}

export function badRequest(failure: RpcFailure): Reply {
  return { status: 400, body: stringifyJson(failure), headers: { "Content-Type": "application/json" } };
}

export function sseEvent(message: unknown, id?: number): string {
  return `event: message\n${id === undefined ? "" : `id: ${id}\n`}data: ${stringifyJson(message)}\n\n`;
}

export function identityIn({ caller, header, query }: ApiRequest): Identity {
  return identityOf(caller, header("x-agent") || query().agent?.toString());
}
