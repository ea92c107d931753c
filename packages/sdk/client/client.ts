import type { Operations } from "./generated.ts";

export interface CallOptions {
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

type Method<Given, Reply> = object extends Given
  ? (request?: Given & CallOptions) => Promise<Reply>
  : (request: Given & CallOptions) => Promise<Reply>;

/** A method for each operation of the HTTP API. It takes the path's parameters, `query`, `body`, and `wait` in seconds. */
export type Client = {
  readonly [Name in keyof Operations]: Method<Operations[Name]["request"], Operations[Name]["reply"]>;
};
