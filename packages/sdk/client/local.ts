import type { LocalApi } from "@waybill/host";
import { copyJson, Problem } from "@waybill/protocol";
import { unlessAborted } from "@waybill/runtime/time";
import { ApiError } from "../errors.ts";
import { ROUTES } from "./generated.ts";
import { type Transport, targetOf } from "./transport.ts";

/** Calls the services in this process. Values cross as copies, so neither side can change what the other holds. */
export function localTransport(api: LocalApi, tenant: string | undefined): Transport {
  const caller = { name: "local", tenant: tenant ?? null, scopes: null };
  return async (request) => {
    const { operation, signal } = request;
    targetOf(request);
    signal?.throwIfAborted();
    const { status, body, headers } = await unlessAborted(api(caller, request), signal).catch(
      (error: unknown) => {
        throw error instanceof Problem ? new ApiError(error.toDocument(), { cause: error }) : error;
      },
    );
    return "raw" in ROUTES[operation]
      ? new Response(body as string | Uint8Array | ReadableStream, { status, headers })
      : copyJson(body);
  };
}
