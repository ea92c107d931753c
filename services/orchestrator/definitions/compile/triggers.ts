import { pointer } from "@waybill/protocol";
import { expressionLanguage } from "@waybill/runtime";
import type { Computed } from "../../engine/graph.ts";
import { type Timing, timingFaults, timingOf } from "../../schedules/timing.ts";
import { TRIGGER_KINDS, type TriggerDefinition } from "../schema/workflow.ts";
import type { Sheet } from "./sheet.ts";

/** What every trigger has: whether to start, and with what. */
export interface Reaction {
  condition: Computed<boolean> | undefined;
  input: Computed;
}

export type Trigger = Reaction &
  (
    | { kind: "cron"; timing: Timing }
    | { kind: "event"; type: string }
    | {
        kind: "webhook";
        secret: Computed;
        header: string | undefined;
        prefix: string;
        idHeader: string | undefined;
      }
  );

const LANGUAGES = {
  cron: expressionLanguage(["schedule", "env"]),
  event: expressionLanguage(["event", "env"]),
  webhook: expressionLanguage(["body", "headers", "env"]),
};
const DEFAULT_INPUTS = { cron: {}, event: "${{ event.data }}", webhook: "${{ body }}" };
const FROM_ENV = expressionLanguage(["env"]);

export function compileTriggers(sheet: Sheet, definitions: TriggerDefinition[]): Trigger[] {
  const [, second] = definitions.flatMap(({ webhook }, index) => (webhook ? [index] : []));
  if (second !== undefined)
    sheet.refuse(
      pointer("triggers", second),
      "is a second webhook",
      "A workflow has one webhook URL. Keep one.",
    );
  return definitions.flatMap(
    (definition, index) => compileTrigger(sheet, definition, pointer("triggers", index)) ?? [],
  );
}

function compileTrigger(sheet: Sheet, definition: TriggerDefinition, path: string): Trigger | undefined {
  const kind = sheet.kindOf(definition, TRIGGER_KINDS, path, "trigger");
  if (!kind) return undefined;
  const { cron, event, webhook, input = DEFAULT_INPUTS[kind] } = definition;
  const reaction = {
    condition:
      definition.if === undefined ? undefined : sheet.condition(definition.if, `${path}/if`, LANGUAGES[kind]),
    input: sheet.template(input, `${path}/input`, LANGUAGES[kind]),
  };
  if (cron !== undefined) {
    const timing = timingOf({ ...definition, cron });
    for (const fault of timingFaults(timing)) sheet.errors.push({ ...fault, path: path + fault.path });
    return { ...reaction, kind: "cron", timing };
  }
  if (!webhook) return { ...reaction, kind: "event", type: event ?? "" };
  const { secret, header, prefix = "sha256=", idHeader } = webhook;
  if (idHeader && !header)
    sheet.refuse(
      `${path}/webhook/idHeader`,
      "applies only with header",
      "Standard Webhooks have webhook-id. Remove it.",
    );
  return {
    ...reaction,
    kind: "webhook",
    secret: sheet.template(secret, `${path}/webhook/secret`, FROM_ENV),
    header,
    prefix,
    idHeader,
  };
}
