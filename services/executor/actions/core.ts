import { Type } from "@sinclair/typebox";
import { closed, FailureError, field, MAX_DURATION_MS } from "@waybill/protocol";
import { sleep } from "@waybill/runtime";
import { defineAction } from "./action.ts";

export const echo = defineAction({
  name: "core.echo",
  version: 1,
  description: "Returns its input.",
  input: field.anyJson(),
  output: field.anyJson(),
  idempotent: true,
  pure: true,
  run: async (input) => input,
});

const Pause = Type.Object({ ms: Type.Number({ minimum: 0, maximum: MAX_DURATION_MS }) }, closed);

export const sleepAction = defineAction({
  name: "core.sleep",
  version: 1,
  description: "Waits. After a restart it waits only for what is left.",
  input: Pause,
  output: Pause,
  idempotent: true,
  async run({ ms }, context) {
    const { clock, acceptedAt } = context;
    const left = (): number => acceptedAt + ms - clock.now();
    // A timer may fire a millisecond before the clock agrees.
    while (left() > 0) await sleep(clock, left(), context.signal);
    return { ms };
  },
});

export const fail = defineAction({
  name: "core.fail",
  version: 1,
  description: "Fails with the given error.",
  input: Type.Object(
    {
      message: Type.String(),
      code: Type.Optional(Type.String({ minLength: 1, default: "ACTION_FAILED" })),
      retryable: Type.Optional(Type.Boolean({ default: false })),
    },
    closed,
  ),
  output: Type.Never(),
  idempotent: true,
  pure: true,
  async run({ message, code = "ACTION_FAILED", retryable = false }) {
    throw new FailureError({ code, message, retryable });
  },
});

export const log = defineAction({
  name: "core.log",
  version: 1,
  description: "Writes a line to the executor's log.",
  input: Type.Object(
    {
      message: Type.String(),
      level: Type.Optional(field.oneOf(["debug", "info", "warn", "error"], { default: "info" })),
      data: Type.Optional(field.anyJson()),
    },
    closed,
  ),
  output: Type.Object({ logged: Type.Literal(true) }),
  idempotent: true,
  async run({ message, level = "info", data }, context) {
    context.log(level, message, data);
    return { logged: true };
  },
});

export const emit = defineAction({
  name: "event.emit",
  version: 1,
  description:
    "Sends an event of your own to wherever the run's event goes. It is stored once, with the run's end.",
  input: Type.Object(
    {
      eventType: Type.String({
        pattern: "^(?!aionix\\.|waybill\\.)[!-~]{1,256}$",
        hint: "Use a dotted name of your own, such as order.shipped.",
      }),
      payload: Type.Optional(field.anyJson({ description: "The event's `data`." })),
    },
    closed,
  ),
  output: Type.Object({ emitted: Type.Literal(true), eventId: Type.String() }),
  idempotent: true,
  pure: true,
  run: async ({ eventType, payload = null }, context) => ({
    emitted: true,
    eventId: context.emit({ type: eventType, data: payload }),
  }),
});
