import { command } from "../support/envelopes.ts";

/** Any action, with every way of going wrong. */
function someAction(random) {
  const ms = random.pick([0, 0, 10, 300, 1500, 4000]);
  if (random.chance(0.3)) {
    const manner = random.pick(["honest", "honest", "silent", "stubborn", "two-faced"]);
    const start = { url: "http://job/start", body: { ms, manner, value: { n: ms } } };
    const poll = random.chance(0.25)
      ? { poll: { url: "http://job/poll", success: "body.done", interval: "200ms" } }
      : {};
    return {
      action: "core.external",
      with: { heartbeatTimeout: 1.5, start, cancel: { url: "http://job/cancel" }, ...poll },
    };
  }
  const fail = random.chance(0.12) ? { fail: random.pick(["retryable", "final"]) } : {};
  return { action: random.pick(["sim.query", "sim.effect"]), with: { ms, sign: true, ...fail } };
}

function someStep(random, index) {
  const id = `s${index}`;
  const earlier = Array.from({ length: index }, (_, n) => `s${n}`);
  const needs = random.chance(0.5) ? { needs: earlier.filter(() => random.chance(0.4)) } : {};
  const roll = random.next();
  if (roll < 0.1)
    return { id, ...needs, set: { [id]: "${{ inputs.n + 1 }}" }, if: random.pick(["true", "inputs.n > 1"]) };
  if (roll < 0.2) return { id, ...needs, sleep: random.pick(["0s", "200ms", "3s"]) };
  return {
    ...{ id, ...needs, ...someAction(random) },
    ...(random.chance(0.6)
      ? { retry: { max: random.between(1, 2), delay: random.pick(["0s", "300ms"]) } }
      : {}),
    ...(random.chance(0.25) ? { timeout: random.pick(["300ms", "1500ms", "5s"]) } : {}),
    ...(random.chance(0.15) ? { delivery: "at-most-once" } : {}),
  };
}

async function sendCommand({ random, time, call, witness }, index) {
  const { action, with: input } = someAction(random);
  const envelope = command(action, input, {
    ...{ id: `command-${index}`, traceId: `trace-${index}`, timestamp: "2030-01-01T00:00:00Z" },
    ...(random.chance(0.3) ? { timeoutSeconds: random.pick([0.3, 1.5]) } : {}),
  });
  await time.sleep(random.between(0, 3000));
  const prefer = random.pick(["respond-async", "wait=1", "wait=5"]);
  const { body } = await call(
    "POST",
    `http://executor/actions/${encodeURIComponent(envelope.target)}/execute`,
    envelope,
    { prefer },
  );
  witness.acknowledgedRuns.add(body.runId);
  if (!random.chance(0.3)) return;
  await time.sleep(random.pick([0, input.ms ?? input.start.body.ms]));
  await call("POST", `http://executor/api/v1/orchestrator/runs/${body.runId}/cancel`);
}

async function runWorkflow({ random, time, call, witness }, index) {
  const name = `workflow-${index}`;
  const registered = await call("POST", "http://orchestrator/api/v1/workflows", {
    name,
    steps: random.several(1, 5, (n) => someStep(random, n)),
  });
  if (registered.status >= 300)
    throw new Error(`The generated workflow is invalid: ${registered.body.detail}`);
  await time.sleep(random.between(0, 3000));
  const request = { input: { n: index }, idempotencyKey: name };
  const { body } = await call("POST", `http://orchestrator/api/v1/workflows/${name}/executions`, request);
  witness.acknowledgedExecutions.add(body.id);
  if (!random.chance(0.2)) return;
  await time.sleep(random.between(0, 3000));
  await call("POST", `http://orchestrator/api/v1/executions/${body.id}/cancel`);
}

/** Upstream commands and workflows, with cancellations timed to race their ends. */
export function startWorkload(world) {
  world.random.several(2, 5, (index) => world.spawn(sendCommand(world, index)));
  world.random.several(1, 3, (index) => world.spawn(runWorkflow(world, index)));
}
