import { outboxTableV2 } from "@waybill/runtime";

export const partners = outboxTableV2("outbox");
