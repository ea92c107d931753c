import {
  BATCH_HEADER,
  COMMAND_BATCH_PATH,
  CommandEnvelope,
  EndedReply,
  field,
  RUNS_PATH,
  RunningReply,
  withBatch,
  withEnvelope,
} from "@waybill/protocol";
import { commandReply, ok, type Route } from "@waybill/runtime";
import type { Executor } from "../executor.ts";
import { CommandBatch, CommandReplies, executeBatch } from "../runs/batches.ts";
import { Cancellation, Completion, Heartbeat } from "../runs/reports.ts";
import { RunQuery } from "../runs/runs.ts";
import { RunView } from "../runs/views.ts";

const signedBy: Route<Executor>["signedBy"] = ({ runs }, param, secret) =>
  runs.holderOf(param("runId"), secret);

export const runRoutes: Route<Executor>[] = [
  {
    method: "POST",
    path: "/api/v1/actions/{trn+}/execute",
    aliases: ["/actions/{trn+}/execute"],
    operation: "executeAction",
    summary: "Perform an action",
    body: { schema: CommandEnvelope },
    waits: true,
    replies: { 200: EndedReply, 202: RunningReply },
    async handle({ commands }, { caller, param, header, json, waitMs }) {
      const options = { addressedTo: param("trn"), waitMs: waitMs(), traceparent: header("traceparent") };
      const reply = commandReply(await commands.execute(caller, await json(), options), RUNS_PATH);
      return {
        status: reply.status,
        body: reply.body,
        headers: { [BATCH_HEADER]: "true", ...reply.headers },
      };
    },
  },
  {
    method: "POST",
    path: COMMAND_BATCH_PATH,
    operation: "executeActions",
    summary: "Perform several actions",
    body: { schema: CommandBatch },
    replies: { 200: CommandReplies },
    async handle({ commands }, { caller, json }) {
      const batch = await json({ limits: withBatch(commands.limits) });
      return ok({ replies: await executeBatch(commands, caller, batch) });
    },
  },
  {
    method: "GET",
    path: RUNS_PATH,
    operation: "listRuns",
    summary: "List runs, newest first",
    query: RunQuery,
    replies: { 200: field.pageOf(RunView) },
    handle: async ({ runs }, { caller, query }) => ok(await runs.list(caller, query())),
  },
  {
    method: "GET",
    path: `${RUNS_PATH}/{runId}`,
    operation: "getRun",
    summary: "Read a run",
    replies: { 200: RunView },
    handle: async ({ runs }, { caller, param }) => ok(await runs.get(caller, param("runId"))),
  },
  {
    method: "POST",
    path: `${RUNS_PATH}/{runId}/completion`,
    operation: "completeRun",
    summary: "Report how a run ended",
    body: { schema: Completion },
    replies: { 200: RunView },
    signedBy,
    async handle({ runs }, { caller, param, json }) {
      const body = await json({ limits: withEnvelope(runs.resultLimits) });
      return ok(await runs.complete(caller, param("runId"), body));
    },
  },
  {
    method: "POST",
    path: `${RUNS_PATH}/{runId}/heartbeat`,
    operation: "heartbeatRun",
    summary: "Report that a run is alive",
    body: { schema: Heartbeat, optional: true },
    replies: { 200: RunView },
    signedBy,
    handle: async ({ runs }, { caller, param, json }) =>
      ok(await runs.heartbeat(caller, param("runId"), await json({ empty: {} }))),
  },
  {
    method: "POST",
    path: `${RUNS_PATH}/{runId}/cancel`,
    operation: "cancelRun",
    summary: "Cancel a run and abort its action",
    body: { schema: Cancellation, optional: true },
    replies: { 200: RunView },
    handle: async ({ runs }, { caller, param, json }) =>
      ok(await runs.cancel(caller, param("runId"), await json({ empty: {} }))),
  },
];
