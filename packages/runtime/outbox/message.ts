import type { Backoff } from "../time/backoff.ts";

/**
 * A `webhook` is an event for a subscription, and a `copy` one for the feed. The orchestrator's notes to itself
 * say that a concurrency slot may be free (`admission`), or that an event may start a workflow (`trigger`).
 */
export const MESSAGE_KINDS = [
  "command",
  "event",
  "cancel",
  "admission",
  "trigger",
  "webhook",
  "copy",
] as const;

/** Thrown by a destination when trying again cannot help. The delivery is dead at once. */
export class Undeliverable extends Error {}

/** One message owed to one destination. */
export interface Message {
  id: string;
  tenant: string;
  /** A name, not an address, so that a redrive uses the settings of the day. Each has a lane of its own. */
  destination: string;
  kind: (typeof MESSAGE_KINDS)[number];
  /** The run or execution that the message is about. */
  runId: string;
  correlationId: string;
  traceparent: string;
  /** Sent byte for byte on every attempt. */
  body: string;
}

/** The waits between attempts grow by a rule, or are listed. `maxMs` also caps a receiver's `Retry-After`. */
export type RetryPolicy = (Backoff | { waitsMs: number[]; maxMs: number }) & { maxAttempts: number };

export interface Destination {
  concurrency: number;
  retry: RetryPolicy;
  /** While it is, its messages stay pending and use up no attempt. Wake the outbox when that ends. */
  isPaused?(): Promise<boolean>;
  /**
   * Resolves once the receiver has the message, with its HTTP status if there is one. Any throw is a
   * failed attempt. `traceparent` is the attempt's span.
   */
  send(message: Message, traceparent: string): Promise<number> | Promise<void>;
}

/** Messages for a name that resolves to nothing stay pending until it does. */
export type Destinations = (name: string) => Destination | undefined;

export const DELIVERY_STATUSES = ["pending", "delivered", "dead", "withdrawn"] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];
