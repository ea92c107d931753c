import { executorRoutes } from "@waybill/executor";
import { orchestratorRoutes } from "@waybill/orchestrator";
import { Problem } from "@waybill/protocol";
import {
  type Api,
  insightRoutes,
  jsonResponse,
  labelledGauge,
  openApiDocument,
  outboxRoutes,
  type Platform,
  type RouteDescription,
  type ServiceName,
  sql,
} from "@waybill/runtime";
import { measured } from "./request-metrics.ts";
import type { Services } from "./services.ts";
import type { Stores } from "./stores.ts";
import { VERSION } from "./version.ts";

const ROUTES: Record<ServiceName, RouteDescription[]> = {
  executor: executorRoutes,
  orchestrator: orchestratorRoutes,
};

const ping = sql<object>("SELECT MAX(version) AS version FROM migrations");

export function describeApi(services: ServiceName[]): object {
  const title = services.length === 1 ? `Waybill ${services[0]}` : "Waybill";
  return openApiDocument(title, VERSION, [
    ...services.flatMap((name) => ROUTES[name]),
    ...outboxRoutes,
    ...insightRoutes,
  ]);
}

export function mountServices(
  api: Pick<Api, "mount">,
  { executor, orchestrator, deliveries, insight, platform }: Services,
): void {
  if (executor) api.mount(measured(executorRoutes, platform), executor);
  if (orchestrator) api.mount(measured(orchestratorRoutes, platform), orchestrator);
  api.mount(measured(outboxRoutes, platform), deliveries);
  api.mount(measured(insightRoutes, platform), insight);
}

/** The pages for machines that watch the process. */
export function mountProbes(
  api: Api,
  stores: Stores,
  { metrics }: Platform,
  isStopping: () => boolean,
): void {
  const services = Object.keys(stores) as ServiceName[];
  api.page("/", () =>
    jsonResponse(
      200,
      { name: "waybill", version: VERSION, services, openapi: "/openapi.json" },
      // A browser is given the console at this address.
      { "Content-Type": "application/json", Vary: "Accept" },
    ),
  );
  labelledGauge(metrics, "waybill_info", "Always 1.", "version", async () => [[VERSION, 1]]);
  api.page("/openapi.json", () => jsonResponse(200, describeApi(services)));
  api.page("/healthz", () => jsonResponse(200, { status: "ok" }));
  api.page("/readyz", async () => {
    if (isStopping())
      throw new Problem("SHUTTING_DOWN", "The process is finishing its work and takes no more.");
    await Promise.all(Object.values(stores).map((db) => db.read(ping({}))));
    return jsonResponse(200, { status: "ready" });
  });
  api.page(
    "/metrics",
    async () => new Response(await metrics.metrics(), { headers: { "Content-Type": metrics.contentType } }),
  );
}
