import { command } from "../support/envelopes.ts";
import { meddle, people } from "./people.ts";
import { randomProgram } from "./programs.ts";
import { seeded } from "./random.ts";
import { SimulatedWorker } from "./worker.ts";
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

async function register({ call }, workflow, collection = "workflows") {
  const { status, body } = await call("POST", `${API}/${collection}`, workflow);
  if (status >= 300)
    throw new Error(`The generated workflow is invalid: ${body.detail}\n${JSON.stringify(workflow)}`);
}

/**
 * Registers a child and the parent that calls it. In two seeds of five, one or both are functions, and
 * workers run them.
 */
async function deploy(world, random, steady) {
  const inCode = world.seed % 5 < 3 ? [] : random.pick([["parent"], ["parent", "child"], ["child"]]);
  const shapes = {
    child: { steady, depth: 1 },
    parent: { steady, child: "child", depth: steady && !inCode.includes("parent") ? 3 : 2 },
  };
  const programs = [];
  for (const [name, shape] of Object.entries(shapes)) {
    if (inCode.includes(name)) {
      const program = randomProgram(random, name, shape);
      programs.push(program);
      const { retry: _, ...described } = program.config;
      await register(world, described, "code-workflows");
    } else await register(world, randomWorkflow(random, name, shape));
  }
  if (programs.length > 0) random.several(1, 3, () => void new SimulatedWorker(world, programs).boot());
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
  await deploy(world, random, false);
  const triggers = [{ event: "waybill.execution.failed", input: { n: 0 } }];
  if (random.chance(0.3)) await register(world, { name: "alarm", triggers, steps: [{ id: "note", set: 1 }] });
  if (random.chance(0.2)) world.spawn(tick(world));

  random.several(1, 2, (n) =>
    world.spawn(
      time.sleep(random.between(0, 2000)).then(async () => {
        const after = (ms) => new Date(time.now() + ms).toISOString();
        const timing = {
          ...(random.chance(0.15) && { startAt: after(1500) }),
          ...(random.chance(0.1) && { deadline: after(random.pick([2000, 6000])) }),
        };
        await meddle(world, await start(world, n + 1, timing));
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
  const n = random.between(0, 3);
  world.spawn(deploy(world, random, true).then(() => start(world, n)));
  return people(world, true);
}
