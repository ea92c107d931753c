import { asText, type JsonObject, mapValues, pointer, withoutUndefined } from "@waybill/protocol";
import type { StepDefinition } from "../../../schema/step.ts";
import {
  binary,
  bind,
  type Cel,
  call,
  interpolate,
  list,
  literal,
  loose,
  member,
  method,
  NULL,
  outputOf,
  path,
  pathOr,
  placeholder,
  RESULT,
  ternary,
  unary,
  variable,
} from "../../cel.ts";
import { absentFile, readFile } from "../files.ts";
import { CALLBACK, CALLBACK_PATH } from "../names.ts";
import type { Step } from "../schema.ts";
import { jsonTemplate, requestText } from "../texts.ts";
import { allOf, durationOf, hasCompleted } from "../values.ts";
import { asOutputs, checked, named, type Part, question, retryOf, type Site, timeLimitOf } from "./common.ts";

type Webhook = NonNullable<Step["webhook"]>;

const REQUEST_TIMEOUT = "30s";
const POLL_INTERVAL = "30s";
const UNFINISHED = ["pending", "queued", "processing", "running", "in_progress"];
/** The output that holds a reply or a callback which is not an object. */
export const NOT_AN_OBJECT = "webhook_response";

export function webhook(site: Site): Part[] {
  const { step, key, at, scope } = site;
  const settings = step.webhook;
  if (!settings) {
    scope.notes.refuse(`${at}/webhook`, "is required", "Give its method, url and response_mode.");
    return [{ id: key, set: null }];
  }
  const mode =
    settings.response_mode ?? (/callback_(url|path)/.test(JSON.stringify(settings)) ? "callback" : "sync");
  if (mode === "callback") return callback(site, settings);
  if (mode === "poll") return poll(site, settings);
  return [{ ...send(site, settings, key), ...timeLimitOf(site), ...checked(site, outputsOf(RESULT)) }];
}

/** OpenSOP reads a reply as JSON whatever its media type. */
function contentOf(response: Cel): Cel {
  return loose(call("parsedIfJson", path(response, "body")));
}

function outputsOf(response: Cel): Cel {
  return bind("content", contentOf(response), (content) => asOutputs(content, NOT_AN_OBJECT));
}

function send(site: Site, settings: Webhook, id: string): StepDefinition {
  const at = `${site.at}/webhook`;
  const method = (settings.method ?? "POST").toUpperCase();
  const request = withoutUndefined({
    method,
    url: requestText(settings.url, `${at}/url`, site, true),
    headers: headersOf(site, settings),
    ...(method === "GET" || method === "DELETE" ? {} : requestBodyOf(site, settings)),
    timeout:
      site.timeout && id === site.key && site.step.on_timeout !== "notify-and-wait"
        ? undefined
        : REQUEST_TIMEOUT,
  }) as JsonObject;
  site.scope.notes.mark(request, at, { body: "/body_template" });
  return withoutUndefined({ id, action: "http.request", with: request, retry: retryOf(site) });
}

function headersOf(site: Site, { headers = {} }: Webhook): JsonObject {
  const given = mapValues(headers, (value, name) =>
    requestText(asText(value), `${site.at}/webhook/headers${pointer(name)}`, site),
  );
  return Object.keys(given).some((name) => name.toLowerCase() === "accept")
    ? given
    : { Accept: "application/json", ...given };
}

/** `body_template` names a file, or is the template itself. */
function requestBodyOf(site: Site, { body_template: written }: Webhook): JsonObject {
  if (written === undefined) return { body: placeholder(site.inputs) };
  const at = `${site.at}/webhook/body_template`;
  const isPath = typeof written === "string" && /^[\w./ -]+$/.test(written);
  const template = isPath ? readFile(written, at, site.scope) : written;
  if (template === undefined) return { body: absentFile(asText(written), at, site.scope) };
  const body = jsonTemplate(template, at, site);
  return body === undefined
    ? { body: requestText(asText(template), at, site) }
    : { body, bodyEncoding: "json" };
}

/** The task is there before the request leaves, so a callback may come before the reply does. */
function callback(site: Site, settings: Webhook): Part[] {
  const key = named(site, "Key");
  const id = path(outputOf(key), "uuid");
  const callbackUrl = binary(binary(variable("publicUrl"), "+", literal(CALLBACK_PATH)), "+", id);
  const reply = question(site, named(site, "Reply"), {
    assignee: interpolate([CALLBACK, id]),
    timeout: durationOf(settings.poll_timeout, `${site.at}/webhook/poll_timeout`, site.scope.notes),
  });
  return [
    { id: key, action: "crypto.uuid" },
    {
      id: site.key,
      parallel: { send: [send({ ...site, callbackUrl }, settings, named(site, "Send"))], reply: [reply] },
      output: placeholder(path(RESULT, "reply")),
    },
  ];
}

/** Sends once, then asks with GET until a reply is final. */
function poll(site: Site, settings: Webhook): Part[] {
  const { step, key, scope } = site;
  const at = `${site.at}/webhook`;
  const [sent, asked] = [named(site, "Send"), named(site, "Ask")];
  const latest = ternary(hasCompleted(asked), outputOf(asked), outputOf(sent));
  const needed = (step.outputs ?? []).filter(
    (field) => field.required_if === undefined && field.required !== false,
  );
  const statuses = new Set([
    "status",
    ...needed.filter(({ type }) => type === "enum").map(({ name }) => name),
  ]);
  const isFinal = (reply: Cel): Cel => {
    const valueAt = (name: string): Cel => pathOr(contentOf(reply), [name], NULL);
    return allOf([
      binary(path(reply, "status"), "!=", literal(202)),
      ...needed.map(({ name }) => method(member(contentOf(reply), name, true), "hasValue")),
      ...[...statuses].map((name) => unary("!", binary(valueAt(name), "in", list(UNFINISHED.map(literal))))),
    ]);
  };
  const url = settings.poll_url
    ? requestText(settings.poll_url, `${at}/poll_url`, site, true)
    : placeholder(path(outputOf(sent), "next"));
  const request = { url, headers: headersOf(site, settings), timeout: REQUEST_TIMEOUT };
  const pollTimeout = durationOf(settings.poll_timeout, `${at}/poll_timeout`, scope.notes);
  const first = {
    status: placeholder(path(RESULT, "status")),
    body: placeholder(path(RESULT, "body")),
    next: placeholder(nextUrl()),
  };
  return [
    { ...send(site, settings, sent), output: first },
    {
      id: key,
      while: unary("!", bind("reply", latest, isFinal)).text,
      steps: [
        {
          id: named(site, "Timer"),
          sleep: durationOf(settings.poll_interval, `${at}/poll_interval`, scope.notes) ?? POLL_INTERVAL,
        },
        {
          id: asked,
          action: "http.get",
          with: scope.notes.mark(request, at),
          retry: retryOf(site) ?? { max: 3 },
        },
      ],
      ...timeLimitOf({ ...site, timeout: pollTimeout ?? site.timeout }),
      ...(pollTimeout && { timeout: pollTimeout }),
      ...checked(site, bind("reply", latest, outputsOf)),
    },
  ];
}

/** The reply's `Location`, or else the request's own URL. The headers go there too, so it must be the same origin. */
function nextUrl(): Cel {
  const url = path(variable("attempt"), "input", "url");
  const location = call("text", pathOr(RESULT, ["headers", "location"], literal("")));
  const origin = method(
    method(method(url, "split", literal("/")), "slice", literal(0), literal(3)),
    "join",
    literal("/"),
  );
  return ternary(
    method(location, "startsWith", literal("/")),
    binary(origin, "+", location),
    ternary(method(location, "startsWith", binary(origin, "+", literal("/"))), location, url),
  );
}
