import type { FieldError, Json } from "@waybill/protocol";

export interface Findings {
  errors: FieldError[];
  /** Legal, but unlikely to be what was meant. */
  warnings: FieldError[];
}

/** What a call of an action or a workflow is checked against. */
export type Signature = { unknown: string } | { check(input: Json): FieldError[] };

/** What exists around a workflow. Each look-up gives nothing if it cannot tell. */
export interface Surroundings {
  /** `certain` is false for an executor in another process, whose actions can only be guessed. */
  action?(name: string): (Signature & { certain: boolean }) | undefined;
  workflow?(name: string, version: string | undefined): (Signature & { certain?: boolean }) | undefined;
}
