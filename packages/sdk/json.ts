export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

type Unstorable = bigint | symbol | ((...args: never[]) => unknown) | Map<unknown, unknown> | Set<unknown>;

/** A value as it comes back from the store: a `Date` as text, `undefined` as null, an instance as its fields. */
export type Stored<Value> = unknown extends Value
  ? Value
  : Value extends Json
    ? Value
    : Value extends { toJSON(): infer Written }
      ? Written
      : // biome-ignore lint/suspicious/noConfusingVoidType: what a function with no return value gives
        Value extends undefined | void
        ? null
        : Value extends Unstorable
          ? never
          : Value extends readonly unknown[]
            ? { -readonly [Index in keyof Value]: Stored<Value[Index]> }
            : {
                [Key in keyof Value as Value[Key] extends Unstorable ? never : Key]: StoredField<Value[Key]>;
              };

/** A field that is `undefined` is left out, and so still reads as `undefined`. */
type StoredField<Value> = unknown extends Value ? Value : Value extends undefined ? undefined : Stored<Value>;
