import { createHash } from "node:crypto";
import type { Process, Step } from "./schema.ts";

// One OpenSOP step becomes a few of ours. The one that has its outputs takes its id, and the others add
// a role to that. An OpenSOP id has no capital, so these cannot clash, and the API can tell whose they are.

export type Role =
  | "Inputs"
  | "Exit"
  | "Worker"
  | "Model"
  | "Review"
  | "Timer"
  | "Key"
  | "Send"
  | "Reply"
  | "Ask"
  | "Message"
  | "Event"
  | "Pass"
  | "Failure"
  | "Escalation";

const LONGEST = 46;

/** The assignee of a task that a callback answers is this and the callback's id. */
export const CALLBACK = "callback:";
export const CALLBACK_PATH = "/sop/webhooks/";

/** The id of ours that holds a step's outputs. */
export function keyOf(step: Step, { steps = [] }: Process): string {
  const { id } = step;
  const digest = (): string => createHash("sha256").update(id).digest("hex").slice(0, 8);
  const short = id.length > LONGEST ? `${id.slice(0, LONGEST - 9)}-${digest()}` : id;
  const hidesAnother = steps.some((other) => other.id === id) && !steps.includes(step);
  return `${/^\d/.test(id) ? "_" : ""}${short}${hidesAnother ? "-Body" : ""}`;
}

export function partName(key: string, role: Role): string {
  return `${key}_${role}`;
}

export function splitPartName(name: string): { key: string; role: Role | undefined } {
  const [, key = name, role] = /^(.+)_([A-Z][a-z]+)$/.exec(name) ?? [];
  return { key, role: role as Role | undefined };
}
