import { expect } from "vitest";
import { eventFor, eventually } from "../../support/index.ts";
import { accepted, EVENTS, failed, scripted, succeeded } from "../support.ts";

export { flow } from "../support.ts";

export const set = (id, value, more = {}) => ({ id, set: value, ...more });
export const echo = (id, input, more = {}) => ({ id, action: "test.echo", with: input, ...more });
export const fail = (id, more = {}) => ({ id, action: "test.fail", ...more });
/** Fails, retryably, the first `times` that the executor is asked for this action. */
export const flaky = (id, times, more = {}) => ({ id, action: "test.flaky", with: times, ...more });
/** Runs until the test calls `finish`. */
export const hold = (id, more = {}) => ({ id, action: "test.hold", ...more });

/** An orchestrator whose executor has the actions above, and leaves any other to `other(command)`. */
export async function rig(settings = {}, other = undefined) {
  let flakes = 0;
  const api = await scripted((command) => {
    const { input } = command.parameters;
    const action = decodeURIComponent(command.target).split("/").at(-1);
    if (action === "echo") return succeeded(input);
    if (action === "fail") return failed({ code: "BROKEN", message: "It broke", retryable: false });
    if (action === "hold") return accepted(`run-${command.id}`);
    if (action !== "flaky") return other(command);
    return ++flakes > input ? succeeded("at last") : failed({ message: "Not yet", retryable: true });
  }, settings);

  const held = (id, stepId) => api.step(id, stepId, { status: "running", runId: expect.any(String) });
  return {
    ...api,
    held,
    /** The commands of one execution, in the order in which they came. */
    sent: (id) => api.commands.filter(({ labels }) => labels.executionId === id),
    async finish(id, stepId, result = null) {
      const { commandId } = await held(id, stepId);
      const command = api.commands.find((candidate) => candidate.id === commandId);
      expect(
        (await api.post(EVENTS, eventFor(command, "succeeded", { output: result }))).status,
      ).toBeLessThan(300);
    },
  };
}

export const statuses = ({ steps }) => Object.fromEntries(steps.map(({ id, status }) => [id, status]));

export async function signal(api, id, name, body) {
  const reply = await api.post(`/api/v1/executions/${id}/signals/${name}`, JSON.stringify(body));
  expect(reply.status, reply.text).toBeLessThan(300);
}

export const pendingTask = (api, id) =>
  eventually(async () => {
    const { items } = (await api.get(`/api/v1/tasks?status=pending&execution=${id}`)).body;
    expect(items).toHaveLength(1);
    return items[0];
  });

/** Answers the execution's one pending task, and returns that task. */
export async function answer(api, id, body) {
  const task = await pendingTask(api, id);
  const reply = await api.post(`/api/v1/tasks/${task.id}/resolve`, body);
  expect(reply.status, reply.text).toBe(200);
  return task;
}
