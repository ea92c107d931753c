import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeDocument } from "@waybill/runtime";
import { expect } from "vitest";
import { eventually, scratchFolder, standIn } from "../../support/index.ts";

export const sop = (name, steps, rest = {}) =>
  writeDocument({ opensop: "0.2", process: { name, version: "1.0", ...rest, steps } });

export const step = (id, type, rest = {}) => ({ id, type, ...rest });
/** `{name: reference}` as a list of fields. */
export const from = (references) => Object.entries(references).map(([name, from]) => ({ name, from }));
/** `{name: type}` as a list of fields. */
export const typed = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
export const statesOf = ({ steps }) =>
  steps.map(({ step_id, state, sub_state }) => `${step_id} ${sub_state ?? state}`);

export function folderWith(files) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** A script that prints what the expression makes of `input`. */
export const script = (expression) =>
  `const input = JSON.parse(require("node:fs").readFileSync(0, "utf8"));\nconsole.log(JSON.stringify(${expression}));`;

/** An OpenSOP client. */
export function sopClient(api, headers = {}) {
  const expecting = async (status, sent) => {
    const reply = await sent;
    expect(reply.status, reply.text).toBe(status);
    return reply.body;
  };
  const self = {
    get: (path) => expecting(200, api.get(path, headers)),
    register: (yaml) => expecting(201, api.post("/sop/processes/register", { yaml }, headers)),
    start: (name, inputs = {}, rest = {}) =>
      expecting(201, api.post(`/sop/${name}/start`, { inputs, ...rest }, headers)),
    run: async (yaml, inputs, rest) => self.start((await self.register(yaml)).name, inputs, rest),
    trySubmit: ({ links }, id, outputs, rest = {}) =>
      api.post(`${links.self}/steps/${id}/submit`, { outputs, ...rest }, headers),
    submit: async (...args) => (await expecting(200, self.trySubmit(...args))).instance,
    when: ({ links }, wanted) =>
      eventually(async () => {
        const instance = await self.get(links.self);
        expect(instance).toMatchObject(wanted);
        return instance;
      }),
  };
  return self;
}

/** Anthropic's Messages API, giving these answers in turn. A number is a status to fail with. */
export async function model(...answers) {
  const server = await standIn(({ body }) => {
    const answer = answers.shift();
    if (typeof answer === "number") return { status: answer, body: { error: { message: "No" } } };
    return {
      body: {
        model: body.model,
        stop_reason: "end_turn",
        content: [{ type: "text", text: JSON.stringify(answer) }],
      },
    };
  });
  const tier = (name) => ({ name, provider: "anthropic", model: `claude-${name}`, url: server.url });
  return { requests: server.requests, llmTiers: [tier("small"), tier("large")] };
}
