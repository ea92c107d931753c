import { type Static, type TUnsafe, Type } from "@sinclair/typebox";
import { type FieldError, pointer } from "@waybill/protocol";
import { type Action, defineAction } from "../action.ts";
import { timeoutField } from "../http/post-json.ts";
import { checkRequest } from "../http/spec.ts";
import { type Mailbox, NOT_A_MAILBOX, parseMailbox } from "./mailbox.ts";
import { SMTP_TIMEOUT, type Smtp } from "./smtp.ts";

const OFF = "Name a mail server in the smtpUrl setting.";

type Addresses = string | string[];

function addresses(description: string, minItems = 0): TUnsafe<Addresses> {
  return Type.Unsafe({
    type: ["string", "array"],
    items: { type: "string" },
    minItems,
    maxItems: 100,
    description,
  });
}

const Input = Type.Object(
  {
    to: addresses("An address, as `ada@example.com` or `Ada <ada@example.com>`, or a list of them.", 1),
    cc: Type.Optional(addresses("Who gets a copy.")),
    bcc: Type.Optional(addresses("Who gets a copy without the others seeing it.")),
    from: Type.Optional(Type.String({ description: "The sender; the `mailFrom` setting by default." })),
    replyTo: Type.Optional(addresses("Where replies go.")),
    subject: Type.String({ pattern: "^[^\\r\\n]*$", hint: "Keep it to one line.", description: "One line." }),
    text: Type.Optional(
      Type.String({
        description: "The body as plain text. With no `html` either, the mail has only its subject.",
      }),
    ),
    html: Type.Optional(Type.String({ description: "The body as HTML, sent unchanged." })),
    timeout: timeoutField(SMTP_TIMEOUT),
  },
  { additionalProperties: false },
);

export function emailSend(smtp: Smtp | undefined, sender: Mailbox | undefined): Action {
  return defineAction({
    name: "email.send",
    version: 1,
    description: "Sends a mail over SMTP.",
    input: Input,
    output: Type.Object({
      messageId: Type.String({ description: "The same on every attempt of a step." }),
      accepted: Type.Array(Type.String()),
      rejected: Type.Array(Type.String(), {
        description: "Recipients that the server refused while it took others.",
      }),
    }),
    idempotent: false,
    ...(!smtp && { disabled: OFF }),
    check: (input) => faultsOf(input, sender),
    destination: () => smtp?.destination,
    async run({ from: written, to, cc, bcc, replyTo, ...content }, context) {
      const from = written === undefined ? sender : parseMailbox(written);
      if (!smtp || !from) throw new Error(OFF);
      const people = {
        from,
        to: mailboxes(to),
        cc: mailboxes(cc),
        bcc: mailboxes(bcc),
        replyTo: mailboxes(replyTo),
      };
      return smtp.send({ ...people, ...content }, context);
    },
  });
}

function mailboxes(written: Addresses = []): Mailbox[] {
  return [written].flat().flatMap((text) => parseMailbox(text) ?? []);
}

function faultsOf(input: Static<typeof Input>, sender: Mailbox | undefined): FieldError[] {
  const errors = checkRequest({ timeout: input.timeout });
  for (const key of ["to", "cc", "bcc", "from", "replyTo"] as const) {
    const written = input[key] ?? [];
    for (const [index, text] of [written].flat().entries()) {
      const path = Array.isArray(written) ? pointer(key, String(index)) : pointer(key);
      if (!parseMailbox(text)) errors.push({ path, message: NOT_A_MAILBOX });
    }
  }
  if (input.from === undefined && !sender)
    errors.push({ path: "/from", message: "is required, since the mailFrom setting is not set" });
  return errors;
}
