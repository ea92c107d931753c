import { Problem } from "@waybill/protocol";
import { counter, type Platform, type Route, secondsHistogram } from "@waybill/runtime";

/** The same routes, counted and timed by operation, which bounds the labels. */
export function measured<Service>(routes: Route<Service>[], { metrics, clock }: Platform): Route<Service>[] {
  const help = "Requests that reached an operation, by the status of the reply.";
  const requests = counter(metrics, "waybill_requests_total", help, ["operation", "code"]);
  const duration = secondsHistogram(
    metrics,
    "waybill_request_duration_seconds",
    "Until the reply begins, with any wait that the caller asked for.",
    ["operation"],
  );
  return routes.map((route) => ({
    ...route,
    async handle(service, request) {
      const { operation } = route;
      const startedAt = clock.now();
      let code = 500;
      try {
        const reply = await route.handle(service, request);
        code = reply.status;
        return reply;
      } catch (error) {
        if (error instanceof Problem) code = error.status;
        throw error;
      } finally {
        requests.inc({ operation, code });
        duration.observe({ operation }, (clock.now() - startedAt) / 1000);
      }
    },
  }));
}
