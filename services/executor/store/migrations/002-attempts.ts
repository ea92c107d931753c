import { outboxTableV2 } from "@waybill/runtime";

export const attempts = outboxTableV2("orchestrator_outbox");
