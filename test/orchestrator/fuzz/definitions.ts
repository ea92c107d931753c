import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { NEVER } from "../../console/tenant.ts";

export const EVERY_KIND = parse(
  readFileSync(new URL("../../diagrams/every-kind.yaml", import.meta.url), "utf8"),
);
const FORM = { type: "object", properties: { note: { type: "string" }, count: { type: "integer" } } };

/** It waits for everything that a route can give. */
export const WAITING = {
  name: "waiting",
  triggers: [{ webhook: { secret: "${{ env.HOOK }}", header: "X-Signature", idHeader: "webhook-id" } }],
  steps: [
    { id: "job", action: "core.external", with: {} },
    { id: "ask", needs: [], task: { title: "Well?", options: ["yes"], form: FORM } },
    { id: "hear", needs: [], signal: "go" },
    { id: "last", needs: ["job", "ask", "hear"], signal: "never" },
  ],
};

export const TRIGGERED = {
  name: "triggered",
  version: "1.0",
  triggers: [{ cron: NEVER, timezone: "Europe/Paris" }, { event: "shop.*" }],
  timeout: "1h",
  steps: [
    {
      id: "try",
      action: "core.echo",
      with: { said: "${{ inputs }}" },
      retry: { max: 1, delay: "1ms" },
      timeout: "1m",
    },
    { id: "tell", action: "event.emit", with: { eventType: "told", payload: { a: 1 } } },
    { id: "ask", task: { title: "Well?", assignee: "reviewer", form: FORM } },
  ],
};

/** Whatever it is started with goes into each field that takes an expression. */
export const TEMPLATED = {
  name: "templated",
  concurrency: { key: "${{ inputs.text }}", limit: 1 },
  steps: [
    {
      id: "ask",
      task: { title: "${{ inputs.text }}", assignee: "${{ inputs.text }}" },
      timeout: "5ms",
      onFailure: "ignore",
    },
    {
      id: "tell",
      needs: [],
      action: "event.emit",
      with: { eventType: "${{ inputs.text }}", payload: "${{ inputs }}" },
    },
    { id: "rest", needs: [], sleep: "${{ inputs.time }}" },
    { id: "each", needs: [], forEach: "inputs.list", steps: [{ id: "keep", set: "${{ item }}" }] },
  ],
};

export const OPCODE = {
  steps: [
    {
      id: "hash",
      action: "crypto.hash",
      params: { data: "${{inputs.text}}" },
      retry: { max: 1, delay: "1ms" },
    },
    {
      id: "sum",
      depends_on: ["hash"],
      condition: "true",
      action: "expr.eval",
      params: { expression: "1 + 2" },
    },
    {
      id: "think",
      type: "reasoning",
      config: { prompt_context: "Well?", options: [{ id: "yes", description: "Yes" }] },
    },
  ],
  timeout: "1h",
};

const note = { name: "note", type: "string" };
const processOf = (name, steps, rest) => ({
  opensop: "0.2",
  process: { name, version: "1", inputs: [note], steps, ...rest },
});

export const SOP_FORM = processOf("form", [{ id: "ask", name: "Ask", type: "form", outputs: [note] }], {
  trigger: {
    type: "webhook",
    auth: { scheme: "hmac-sha256", secret_env: "HOOK", header: "X-Signature" },
    input_mapping: { note: "${payload.note}" },
  },
});

export const sopCallingBack = (url) =>
  processOf("calling", [
    {
      id: "call",
      name: "Call",
      type: "webhook",
      webhook: { method: "POST", url, response_mode: "callback" },
      outputs: [note],
    },
  ]);

export const SOP_MIXED = processOf(
  "mixed",
  [
    {
      id: "rest",
      name: "Rest",
      type: "wait",
      wait: { seconds: 0 },
      condition: "process.inputs.note != 'a' || !(1 > 2)",
    },
    {
      id: "ask",
      name: "Ask",
      type: "approval",
      timeout: "1h",
      exit_when: "outputs.note == 'b'",
      exit_outputs: { note: "b" },
      inputs: [{ name: "note", from: "process.inputs.note", default: "a" }],
      outputs: [note, { name: "kind", type: "enum", values: ["a"], required_if: "note == 'a'" }],
    },
  ],
  { outputs: [{ name: "note", from: "steps.ask.outputs.note" }] },
);
