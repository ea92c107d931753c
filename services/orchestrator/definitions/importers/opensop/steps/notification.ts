import { asText, type Json, type JsonObject } from "@waybill/protocol";
import type { StepDefinition } from "../../../schema/step.ts";
import { interpolate, outputOf, path, placeholder, variable } from "../../cel.ts";
import { readFile } from "../files.ts";
import { looksLikeReference } from "../references.ts";
import { prose } from "../texts.ts";
import { named, type Part, rescue, retryOf, type Site } from "./common.ts";

/** The type of the event that stands for a notification with nowhere else to go. */
const EVENT = "opensop.notification";

interface Delivery {
  action: string;
  message: JsonObject;
}

export function notification(site: Site): Part[] {
  const { step, key, at, scope, declared } = site;
  const { channel, to, subject, body, template } = { ...step, ...step.notification };
  const text = (written: string): string => prose(written, at, site, true);
  const ofInput = (...names: string[]): string | undefined => {
    const name = names.find((candidate) => declared.some((field) => field.name === candidate));
    return name && `{{ ${name} }}`;
  };
  const title = step.name || step.id;
  const listing = [step.description ?? title, ...declared.map(({ name }) => `${name}: {{ ${name} }}`)].join(
    "\n",
  );
  const fromTemplate =
    template && (readFile(template, `${at}/template`, scope) ?? (/\s/.test(template) ? template : undefined));
  const content = text(
    (typeof body === "string" ? body : undefined) ??
      fromTemplate ??
      ofInput("body", "message", "text") ??
      listing,
  );

  // An address is taken from the inputs only where the file asks for mail, and leaves no doubt whose.
  const mailInputs = declared.map(({ name }) => name).filter((name) => /(^|_)email$/.test(name));
  const implied =
    ofInput("to", "recipient") ??
    (channel === "email" && mailInputs.length === 1 ? ofInput(...mailInputs) : undefined);
  const written = [to ?? implied ?? (channel?.startsWith("#") ? channel : [])].flat().map(asText);
  const recipients = written.map((each) => text(looksLikeReference(each) ? `{{ ${each} }}` : each));

  const heading = text(subject ?? ofInput("subject") ?? title);
  const payload = {
    process: scope.process.name,
    instance_id: placeholder(path(variable("execution"), "id")),
    step_id: step.id,
    channel: channel ? interpolate([channel]) : null,
    to: recipients,
    subject: heading,
    body: content,
    inputs: placeholder(site.inputs),
  };
  const emit = (id: string, output: Json): StepDefinition => ({
    id,
    action: "event.emit",
    with: { eventType: EVENT, payload },
    output,
  });
  const delivery = deliveryOf(channelOf(channel, written[0]), recipients, heading, content, payload);
  if (!delivery) return [emit(key, { notified: true, email_sent: false })];

  const message = named(site, "Message");
  const unsent = {
    notified: false,
    email_sent: false,
    reason: placeholder(path(variable("error"), "message")),
  };
  return [
    { id: message, set: delivery.message },
    {
      id: key,
      action: delivery.action,
      with: placeholder(outputOf(message)),
      retry: retryOf(site),
      timeout: site.step.on_timeout === "notify-and-wait" ? undefined : site.timeout,
      output: { notified: true, email_sent: delivery.action === "email.send" },
      onFailure: rescue(site, "ACTION_DISABLED", emit(named(site, "Event"), unsent)),
    },
  ];
}

function channelOf(channel: string | undefined, recipient = ""): string | undefined {
  if (channel && !channel.startsWith("#")) return channel.toLowerCase();
  if (/^[#@]/.test(recipient)) return "slack";
  if (/^https?:\/\//.test(recipient)) return "webhook";
  return /@|email/.test(recipient) ? "email" : undefined;
}

function deliveryOf(
  channel: string | undefined,
  to: string[],
  subject: string,
  text: string,
  payload: JsonObject,
): Delivery | undefined {
  const [first] = to;
  if (first === undefined) return undefined;
  if (channel === "email") return { action: "email.send", message: { to, subject, text } };
  if (channel === "slack") return { action: "slack.notify", message: { channel: first, text } };
  return channel === "webhook"
    ? { action: "http.post", message: { url: first, body: payload, timeout: "30s" } }
    : undefined;
}
