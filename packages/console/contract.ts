// What the server's half of the console and the browser's half agree on. It imports nothing, so that both can.

/** What a hint can be about, and the scopes of which a reader needs one to hear it. */
export const TOPICS = {
  executions: ["executions:read"],
  tasks: ["tasks:read"],
  workflows: ["workflows:read"],
  schedules: ["schedules:read"],
  workers: ["workers:read"],
  runs: ["runs:read"],
  subscriptions: ["subscriptions:read"],
  deliveries: ["outbox:read", "subscriptions:read"],
} as const;

export type Topic = keyof typeof TOPICS;

export const ALL_TOPICS = Object.keys(TOPICS) as Topic[];

/** The first segments of the console's paths. */
export const SECTIONS = [
  "",
  "trace",
  "executions",
  "tasks",
  "workflows",
  "schedules",
  "workers",
  "runs",
  "actions",
  "subscriptions",
  "deliveries",
  "dead-letters",
] as const;

export type Section = (typeof SECTIONS)[number];

export interface Session {
  version: string;
  services: string[];
  /** Null until a valid token has been given. */
  caller: {
    name: string;
    /** Null for one who may choose. */
    tenant: string | null;
    /** Spelled out, with no patterns. Null in open mode. */
    scopes: string[] | null;
  } | null;
}
