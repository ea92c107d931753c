import { TALLY_TABLES_V1 } from "@waybill/runtime";

export const traces = TALLY_TABLES_V1;
