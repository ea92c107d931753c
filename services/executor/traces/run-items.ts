import { formatTime, type Json } from "@waybill/protocol";
import {
  addDelivery,
  commandDraft,
  type Database,
  type Delivery,
  eventDraft,
  fromJsonColumn,
  itemId,
  type Sheet,
  targetName,
} from "@waybill/runtime";
import type { Run } from "../runs/run.ts";
import { readHeartbeats } from "../store/heartbeats.ts";
import { refusalsOfRun } from "../store/refusals.ts";

/** A run with its command, its heartbeats and its completions. */
export async function addRun(sheet: Sheet, db: Database, run: Run): Promise<void> {
  const { runId, command, outcome, phase, progress, recoveries, createdAt, endedAt } = run;
  const { total, latest } = await readHeartbeats(db, runId);
  const error = outcome && outcome.status !== "succeeded" ? outcome.error : null;
  const inRun = { runId, parentId: itemId("run", runId) };

  sheet.add(commandDraft(command, createdAt, null));
  sheet.add({
    kind: "run",
    key: runId,
    runId,
    commandId: command.id,
    parentId: itemId("command", command.id),
    name: targetName(command.target),
    status: outcome?.status ?? "running",
    error,
    from: createdAt,
    to: endedAt,
    data: {
      phase,
      progress,
      recoveries,
      heartbeats: total,
      heartbeatAt: formatTime(run.heartbeatAt),
      deadlineAt: formatTime(run.deadlineAt),
    },
  });
  for (const { number, at, ...said } of latest) {
    const name = said.phase ? `#${number} ${said.phase}` : `#${number}`;
    sheet.add({
      kind: "heartbeat",
      key: `${runId}/${number}`,
      ...inRun,
      name,
      status: "alive",
      from: at,
      data: said,
    });
  }
  if (!outcome || endedAt === null) return;

  const completion = { kind: "completion", ...inRun } as const;
  const { status } = outcome;
  sheet.add({
    ...completion,
    key: runId,
    name: "outcome",
    status,
    from: endedAt,
    error,
    data: outcome as Json,
  });
  for (const { digest, receivedAt, payload } of await db.read(refusalsOfRun({ runId }))) {
    sheet.charge(payload);
    sheet.add({
      ...completion,
      key: `${runId}/${digest.slice(0, 12)}`,
      name: "late report",
      status: "refused",
      from: receivedAt,
      error: `The run had already ended as ${status}`,
      data: fromJsonColumn(payload),
    });
  }
}

/** An event with its delivery, or the request that tells an external job to stop. */
export function addMessage(sheet: Sheet, delivery: Delivery): void {
  const { runId } = delivery;
  const event = eventDraft(delivery.envelope, Date.parse(delivery.createdAt), () => "run");
  if (event) sheet.add(event);
  const parentId = event ? itemId("event", event.key) : itemId("run", runId);
  addDelivery(sheet, delivery, { parentId, runId, eventId: event?.eventId });
}
