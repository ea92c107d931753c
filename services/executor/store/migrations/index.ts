import type { StoreSchema } from "@waybill/runtime";
import { initial } from "./001-initial.ts";
import { attempts } from "./002-attempts.ts";
import { traces } from "./003-traces.ts";

export const executorSchema: StoreSchema = { name: "executor", migrations: [initial, attempts, traces] };
