import { command } from "../support/envelopes.ts";
import { meddle, people } from "./people.ts";
import { seeded } from "./random.ts";
import { randomWorkflow, unrulyAction } from "./workflows.ts";

const API = "http://orchestrator/api/v1";

function envelope(id, action, input, more) {
  return command(action, input, { id, traceId: `trace-${id}`, timestamp: "2030-01-01T00:00:00Z", ...more });
}

async function sendCommand({ random, time, call, witness }, index) {
  const { action, with: input } = unrulyAction(random);
  const sent = envelope(
    `command-${index}`,
    action,
    input,
    random.chance(0.3) ? { timeoutSeconds: random.pick([0.3, 1.5]) } : {},
  );
  await time.sleep(random.between(0, 3000));
  const prefer = random.pick(["respond-async", "wait=1", "wait=5"]);
  const { body } = await call(
    "POST",
    `http://executor/actions/${encodeURIComponent(sent.target)}/execute`,
    sent,
    { prefer },
  );
  witness.acknowledgedRuns.add(body.runId);
  if (!random.chance(0.3)) return;
  await time.sleep(random.pick([0, input.ms ?? input.start.body.ms]));
  await call("POST", `http://executor/api/v1/orchestrator/runs/${body.runId}/cancel`);
}

async function register({ call }, workflow) {
  const { status, body } = await call("POST", `${API}/workflows`, workflow);
  if (status >= 300)
    throw new Error(`The generated workflow is invalid: ${body.detail}\n${JSON.stringify(workflow)}`);
}

async function start({ call, witness }, n, more) {
  const { body } = await call("POST", `${API}/workflows/parent/executions`, {
    input: { n },
    idempotencyKey: `start-${n}`,
    ...more,
  });
  witness.acknowledgedExecutions.add(body.id);
  return body.id;
}

async function runWorkflows(world) {
  const { random, time, call, witness } = world;
  await register(world, randomWorkflow(random, "child", { depth: 1 }));
  await register(world, randomWorkflow(random, "parent", { child: "child" }));
  const triggers = [{ event: "waybill.execution.failed", input: { n: 0 } }];
  if (random.chance(0.3)) await register(world, { name: "alarm", triggers, steps: [{ id: "note", set: 1 }] });
  if (random.chance(0.2)) world.spawn(tick(world));

  random.several(1, 2, (n) =>
    world.spawn(
      time.sleep(random.between(0, 2000)).then(async () => {
        const later = random.chance(0.15) ? { startAt: new Date(time.now() + 1500).toISOString() } : {};
        await meddle(world, await start(world, n + 1, later));
      }),
    ),
  );
  if (!random.chance(0.3)) return;
  const target = "trn:openact:default:workflow/child";
  const sent = envelope("workflow-command", "", { n: 2 }, { target, timeoutSeconds: 3 });
  const { body } = await call("POST", `${API}/workflows/${encodeURIComponent(target)}/execute`, sent, {
    prefer: "wait=1",
  });
  witness.acknowledgedExecutions.add(body.runId);
}

/** Each tick has an input of its own, so the audit sees one that fires twice. */
async function tick(world) {
  const { random, time, call } = world;
  const policies = {
    overlap: random.pick(["skip", "queue", "allow"]),
    missed: random.pick(["none", "last", "all"]),
  };
  const triggers = [{ cron: "* * * * * *", ...policies, input: { at: "${{ schedule.time }}" } }];
  await register(world, { name: "clock", triggers, steps: [{ id: "nap", sleep: "1200ms" }] });
  await time.sleep(4000);
  await call("DELETE", `${API}/schedules/clock:1`);
}

/** Upstream commands, nested workflows, triggers and operators, timed to race each other. */
export function unrulyWorkload(world) {
  world.random.several(1, 4, (index) => world.spawn(sendCommand(world, index)));
  world.spawn(runWorkflows(world));
  return people(world, false);
}

/** The same workflows for a seed whatever faults strike, and ones whose results do not depend on timing. */
export function steadyWorkload(world) {
  const random = seeded(-world.seed);
  const child = randomWorkflow(random, "child", { steady: true, depth: 1 });
  const parent = randomWorkflow(random, "parent", { steady: true, child: "child", depth: 3 });
  const n = random.between(0, 3);
  world.spawn(
    register(world, child)
      .then(() => register(world, parent))
      .then(() => start(world, n)),
  );
  return people(world, true);
}
