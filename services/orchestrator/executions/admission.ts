import { createHash } from "node:crypto";
import { asText, describeThrown, excerpt, type Json, Problem } from "@waybill/protocol";
import type { OrchestratorContext } from "../context.ts";
import type { Compiled } from "../definitions/compile/workflow.ts";
import type { Start } from "../engine/history.ts";
import { freeStraySlot, headOfQueue, holdersOf, takeSlot } from "../store/slots.ts";
import type { Runner } from "./runner.ts";

/**
 * The queue that a new execution joins, if its workflow limits concurrency. If an execution that waits
 * for it holds the same key, it queues among that one's children instead, or neither could finish.
 */
export function queueFor(
  { concurrency }: Compiled,
  start: Pick<Start, "id" | "tenant" | "workflow" | "input" | "heldKeys">,
  env: Json,
): Pick<Start, "concurrency" | "heldKeys"> {
  if (!concurrency) return {};
  let key: string;
  try {
    key = asText(concurrency.key.evaluate({ inputs: start.input, env }));
  } catch (error) {
    throw Problem.ofFields("INVALID_INPUT", [
      { path: "/input", message: `gives no concurrency key. ${describeThrown(error)}` },
    ]);
  }
  const digest = createHash("sha256")
    .update(JSON.stringify([start.tenant, start.workflow, key]))
    .digest("hex")
    .slice(0, 32);
  const holder = start.heldKeys?.[digest];
  return {
    concurrency: {
      key: excerpt(key),
      limit: concurrency.limit,
      queue: holder ? `${digest}/${holder}` : digest,
    },
    heldKeys: { ...start.heldKeys, [digest]: start.id },
  };
}

/** Lets in as many from the head of a queue as it has free slots. Safe to run twice, and on several replicas at once. */
export async function admit({ db }: OrchestratorContext, runner: Runner, queue: string): Promise<void> {
  for (;;) {
    const holders = await db.read(holdersOf({ queue }));
    const strays = holders.filter(({ live }) => live === null);
    if (strays.length > 0) {
      await db.commit({ queries: strays.map(freeStraySlot) });
      continue;
    }
    const [head] = await db.read(headOfQueue({ queue }));
    if (!head) return;
    const { executionId, ticket } = head;
    if (!holders.some((holder) => holder.executionId === executionId)) {
      if (holders.length >= head.slots) return;
      const taken = new Set(holders.map(({ slot }) => slot));
      let slot = 0;
      while (taken.has(slot)) slot++;
      if (!(await db.commit({ guard: takeSlot({ executionId, queue, slot }) }))) continue;
    }
    await runner.submit(executionId, { type: "admit", ticket, actor: "engine" });
  }
}
