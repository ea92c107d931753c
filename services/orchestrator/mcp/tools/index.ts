import type { Tool } from "../tool.ts";
import { defineWorkflow } from "./define.ts";
import { draw } from "./draw.ts";
import { controlExecution, decideTask, getExecution, runWorkflow, sendSignal } from "./executions.ts";
import { query } from "./query.ts";
import { readValue } from "./read-value.ts";

export const nativeTools: Tool[] = [
  defineWorkflow,
  runWorkflow,
  getExecution,
  decideTask,
  sendSignal,
  controlExecution,
  query,
  readValue,
  draw,
];
