import type { Family } from "./action.ts";
import { echo, emit, fail, log, sleepAction } from "./core.ts";
import { dataFamily } from "./data/family.ts";
import { external } from "./external.ts";
import { fsFamily } from "./fs/family.ts";
import { httpGet, httpPost, httpRequest } from "./http/actions.ts";
import { llmFamily } from "./llm/family.ts";
import { messagingFamily } from "./messaging/family.ts";
import { processFamily } from "./process/family.ts";
import { sqlFamily } from "./sql/family.ts";

export const FAMILIES: Family[] = [
  () => ({ actions: [echo, sleepAction, fail, log, emit, external, httpRequest, httpGet, httpPost] }),
  dataFamily,
  processFamily,
  fsFamily,
  sqlFamily,
  llmFamily,
  messagingFamily,
];
