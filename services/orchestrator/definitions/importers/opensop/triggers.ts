import { asText, formatDuration, mapValues, withoutUndefined } from "@waybill/protocol";
import { timingFaults, timingOf } from "../../../schedules/timing.ts";
import type { TriggerDefinition } from "../../schema/workflow.ts";
import { interpolate, path, pathOr, placeholder, variable } from "../cel.ts";
import type { Notes } from "../importer.ts";
import { forbidden, keysOf, type Scope } from "./references.ts";
import type { Trigger } from "./schema.ts";
import { piecesOf } from "./texts.ts";
import { failing, mapTexts, millisecondsOf } from "./values.ts";

const AT = "/process/trigger";
const PAYLOAD = /\$\{\s*(payload(?:\.[^\s{}]+)?)\s*\}/;
const SHORTEST_INTERVAL_MS = 5000;

export function triggersOf(scope: Scope): TriggerDefinition[] {
  const { process, notes } = scope;
  const { trigger = {}, inputs = [] } = process;
  const { type = "api", timezone } = trigger;
  if (type === "api" || type === "manual") return [];
  if (type === "webhook") return webhook(trigger, scope);

  // OpenSOP loads any schedule, since it fires none. So one that cannot fire is a warning.
  const idle = (why: string, hint: string): [] => {
    notes.warn(AT, `never fires: ${why}`, hint);
    return [];
  };
  if (type !== "schedule" && type !== "interval")
    return idle(`"${type}" is not a type of trigger`, "Use api, manual, schedule, interval or webhook.");
  const patterns = type === "interval" ? interval(trigger, notes) : schedule(trigger);
  if (type === "schedule" && patterns.length === 0)
    return idle("it names no time", "Add cron, schedule or at.");
  const [fault] = patterns.flatMap((cron) => timingFaults(timingOf({ cron, timezone })));
  if (fault) return idle(`its ${fault.path.slice(1)} ${fault.message}`, fault.hint ?? "");
  const needed = inputs.find((field) => field.required && field.default === undefined);
  if (needed) return idle(`it has no value for the input ${needed.name}`, "Give that input a default.");
  return patterns.map((cron) => notes.mark(withoutUndefined({ cron, timezone }), AT));
}

function schedule({ cron, schedule: pattern, at = [] }: Trigger): string[] {
  const daily = [at]
    .flat()
    .map((time) =>
      asText(time).replace(
        /^(\d\d?):(\d\d)$/,
        (_, hour, minute) => `${Number(minute)} ${Number(hour)} * * *`,
      ),
    );
  return [cron ?? pattern ?? [], daily].flat();
}

function interval(trigger: Trigger, notes: Notes): string[] {
  const ms = millisecondsOf(trigger.interval ?? "") ?? 0;
  if (ms >= SHORTEST_INTERVAL_MS) return [`@every ${formatDuration(ms)}`];
  notes.refuse(`${AT}/interval`, "must be a duration of 5s or more", "Write one such as 30s, 15m or 2h.");
  return [];
}

function webhook({ auth, input_mapping: mapping = {} }: Trigger, scope: Scope): TriggerDefinition[] {
  const { notes } = scope;
  if (!auth) {
    notes.refuse(`${AT}/auth`, "is required", "Give its scheme (hmac-sha256), secret_env and header.");
    return [];
  }
  forbidden(auth.secret_env, `${AT}/auth/secret_env`, scope);
  const secret = placeholder(path(variable("env"), auth.secret_env));
  const hook = withoutUndefined({ secret, header: auth.header, prefix: auth.prefix });
  notes.mark(hook, `${AT}/auth`, { secret: "/secret_env" });
  const fill = (text: string): string =>
    interpolate(
      piecesOf(text, PAYLOAD, (name) =>
        pathOr(variable("body"), keysOf(name).slice(1), failing(`The payload has no ${name}`)),
      ),
    );
  const input = mapValues(mapping, (value) => mapTexts(value, fill));
  return [notes.mark({ webhook: hook, input }, AT, { input: "/input_mapping" })];
}
