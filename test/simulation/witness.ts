import {
  canonicalJson,
  outcomeFrom,
  parseEnding,
  parseJson,
  reportOf,
  stringifyJson,
} from "@waybill/protocol";
import { CodeWitness } from "./code-witness.ts";

/** What the outside world has seen. A contradiction is recorded the moment it shows. */
export class Witness {
  violations = [];
  acknowledgedRuns = new Set();
  acknowledgedExecutions = new Set();
  /** The outputs that an operator supplied and was told were taken. */
  acknowledgedSupplies = [];
  outcomes = new Map();
  events = new Map();
  /** The process that last took each run over. */
  holders = new Map();
  code = new CodeWitness((text) => this.violation(text));
  #runOfCommand = new Map();
  #performed = new Set();
  #endings = new Map();

  violation(text) {
    this.violations.push(text);
  }

  claimed(runId, processName) {
    this.holders.set(runId, processName);
  }

  performed(runId, idempotent) {
    if (!idempotent && this.#performed.has(runId)) this.violation(`run ${runId} performed its effect twice`);
    this.#performed.add(runId);
  }

  eventArrived(text) {
    const event = parseJson(text);
    this.#once(this.events, event.runId, text, "events");
    this.#once(this.outcomes, event.runId, canonicalJson(reportOf(event).outcome), "outcomes");
  }

  exchange(url, requestText, { status, body }) {
    if (status >= 300) return;
    if (url.pathname.endsWith("/stepflow/events")) this.eventArrived(requestText);
    if (url.pathname.endsWith("/stepflow/events/batch"))
      for (const { event } of parseJson(requestText).events) this.eventArrived(stringifyJson(event));
    if (url.pathname.endsWith("/commands/batch"))
      for (const [index, { command }] of parseJson(requestText).commands.entries())
        this.exchange({ pathname: "/execute" }, stringifyJson(command), body.replies[index]);
    if (url.pathname.endsWith("/execute"))
      this.#once(this.#runOfCommand, parseJson(requestText).id, body.runId, "runs");
    if (body?.steps && ["completed", "cancelled"].includes(body.status))
      this.#once(this.#endings, body.id, body.status, "endings");
    const ending = body?.runId && parseEnding(body.status);
    if (ending)
      this.#once(
        this.outcomes,
        body.runId,
        canonicalJson(outcomeFrom(ending, body.result, body.error)),
        "outcomes",
      );
  }

  #once(seen, key, value, what) {
    if (!seen.has(key)) seen.set(key, value);
    else if (seen.get(key) !== value) this.violation(`${key} has two ${what}: ${seen.get(key)} and ${value}`);
  }
}
