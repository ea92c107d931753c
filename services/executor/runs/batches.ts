import { type Static, Type } from "@sinclair/typebox";
import {
  expectShape,
  field,
  type Json,
  MAX_BATCH,
  Problem,
  RUNS_PATH,
  stringifyJson,
} from "@waybill/protocol";
import { type Caller, commandReply } from "@waybill/runtime";
import type { Commands } from "./commands.ts";

/** Short, because one slow action holds back the replies of all the others. */
const WAIT_MS = 50;
const REPLY_CHARACTERS = 256 * 1024;

export const CommandBatch = Type.Object(
  {
    commands: Type.Array(
      Type.Object({
        command: field.anyJson({ description: "A CommandEnvelope. A bad one is refused alone." }),
        traceparent: Type.Optional(Type.String({ description: "In place of the header." })),
      }),
      { maxItems: MAX_BATCH },
    ),
  },
  { title: "CommandBatch" },
);

const Answer = Type.Object({
  status: Type.Integer({ description: "The HTTP status that the command would have had alone." }),
  body: Type.Optional(
    field.anyJson({ description: "Left out if there is no room. Send the command again." }),
  ),
});
type Answer = Static<typeof Answer>;

export const CommandReplies = Type.Object({ replies: Type.Array(Answer) }, { title: "CommandReplies" });

/** Each command is checked, stored and answered as if it had come alone. */
export async function executeBatch(commands: Commands, caller: Caller, body: Json): Promise<Answer[]> {
  const batch = expectShape(CommandBatch, body, "INVALID_REQUEST").commands;
  let room = REPLY_CHARACTERS;
  // Measured as each comes, so that large results are not all held at once.
  const answer = (status: number, reply: Json): Answer => {
    if (room > 0) room -= stringifyJson(reply).length;
    return room > 0 ? { status, body: reply } : { status };
  };
  return Promise.all(
    batch.map(async ({ command, traceparent }) => {
      try {
        const executed = await commands.execute(caller, command, { waitMs: WAIT_MS, traceparent });
        return answer(commandReply(executed, RUNS_PATH).status, executed.reply as Json);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        return answer(error.status, error.toDocument());
      }
    }),
  );
}
