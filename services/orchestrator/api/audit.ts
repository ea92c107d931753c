import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import { AuditEntry, AuditQuery } from "../audit/audit.ts";
import type { Orchestrator } from "../orchestrator.ts";

export const auditRoutes: Route<Orchestrator>[] = [
  {
    method: "GET",
    path: "/api/v1/audit",
    operation: "listAudit",
    summary: "List who registered, started, answered and changed what, newest first",
    query: AuditQuery,
    replies: { 200: field.pageOf(AuditEntry) },
    handle: async ({ audit }, { caller, query }) => ok(await audit.list(caller, query())),
  },
];
