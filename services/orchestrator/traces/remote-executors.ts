import type { Static, TSchema } from "@sinclair/typebox";
import {
  CORRELATIONS_PATH,
  excerpt,
  fieldErrors,
  isJsonObject,
  type Json,
  OVERVIEW_PATH,
  Overview,
  Timeline,
} from "@waybill/protocol";
import { bearer, type ExecutorSource, type HttpClient, type Settings } from "@waybill/runtime";
import type { LinkReply } from "../commands/executor-link.ts";
import { parseLeniently } from "../commands/http-link.ts";

/** Somebody is waiting, and a partial answer is of more use than a late one. */
const TIMEOUT_MS = 3000;
const MAX_REPLY_BYTES = 64 * 1024 * 1024;
/** The levels that a timeline puts around a payload, with some to spare. */
const WRAPPING_DEPTH = 16;

/** The executors that the settings send commands to over HTTP, each address once. */
export function remoteExecutors(settings: Settings, http: HttpClient): ExecutorSource[] {
  const { executorUrl, executorToken = settings.token, executorRoutes } = settings;
  const all = [...executorRoutes, ...(executorUrl ? [{ url: executorUrl, token: executorToken }] : [])];
  const tokens = new Map(all.map(({ url, token }) => [url.replace(/\/+$/, ""), token]));

  return [...tokens].map(([base, token]): ExecutorSource => {
    const get = async (path: string, tenant: string | null): Promise<LinkReply> => {
      const { status, body } = await http.send({
        url: new URL(`${base}${path}&service=executor`),
        method: "GET",
        headers: { ...bearer(token), ...(tenant === null ? {} : { "X-Tenant": tenant }) },
        timeoutMs: TIMEOUT_MS,
        maxResponseBytes: MAX_REPLY_BYTES,
      });
      return { status, body: parseLeniently(body, settings.maxDepth + WRAPPING_DEPTH) };
    };
    return {
      name: `the executor at ${new URL(base).host}`,
      async timeline(tenant, id, limit) {
        const reply = await get(`${CORRELATIONS_PATH}/${segment(id)}?limit=${limit}`, tenant);
        if (isJsonObject(reply.body) && reply.body.searched === true) return undefined;
        return expectAnswer(Timeline, reply, tenant);
      },
      overview: async (tenant, { text }) =>
        expectAnswer(Overview, await get(`${OVERVIEW_PATH}?window=${text}`, tenant), tenant),
    };
  });
}

/** Half a surrogate pair cannot be put in a URL. */
function segment(id: string): string {
  return encodeURIComponent(Buffer.from(id).toString());
}

function expectAnswer<Schema extends TSchema>(
  schema: Schema,
  { status, body }: LinkReply,
  tenant: string | null,
): Static<Schema> {
  if (status === 200 && isJsonObject(body) && fieldErrors(schema, body).length === 0) {
    // A token that belongs to a tenant acts in it, whatever the header says.
    if (tenant === null || body.tenant === tenant) return body;
    throw new Error("the orchestrator's token for it is another tenant's");
  }
  if ([200, 404, 405, 501].includes(status)) throw new Error("it does not offer this part of Waybill's API");
  const detail: Json | undefined = isJsonObject(body) ? body.detail : undefined;
  throw new Error(
    `HTTP ${status} ${typeof detail === "string" ? excerpt(detail) : ""}`.replace(/[. ]+$/, ""),
  );
}
