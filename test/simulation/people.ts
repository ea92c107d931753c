import { sql } from "@waybill/runtime";

const API = "http://orchestrator/api/v1";

const pendingTasks = sql("SELECT task FROM tasks WHERE status = 'pending'");
const pausedExecutions = sql("SELECT id FROM executions WHERE status = 'paused'");
const signalWaits = sql(`
  SELECT h.execution_id, h.seq FROM executions e JOIN history h ON h.execution_id = e.id
  WHERE e.ended_at IS NULL AND h.type = 'step.started' AND h.data LIKE '%"signal":"go"%'`);

/**
 * Returns what to do every second: answer the tasks, send one signal for each wait, and resume what is
 * paused. Looking is done in the store, but all acting goes through the faulty network.
 */
export function people(world, steady) {
  const { stores, call, random } = world;
  const seen = new Set();
  const once = (key, act) => seen.has(key) || (seen.add(key) && world.spawn(act()));
  return async () => {
    for (const { id, options, form } of (await stores.orchestrator.read(pendingTasks({}))).map(({ task }) =>
      JSON.parse(task),
    )) {
      const choice = steady ? options.find((option) => option !== "retry") : random.pick(options);
      once(id, () => answer(world, id, choice, form));
    }
    for (const { executionId, seq } of await stores.orchestrator.read(signalWaits({}))) {
      const headers = { "idempotency-key": String(seq) };
      once(`signal ${executionId} ${seq}`, () =>
        call("POST", `${API}/executions/${executionId}/signals/go`, { go: true }, headers),
      );
    }
    for (const { id } of await stores.orchestrator.read(pausedExecutions({})))
      world.spawn(call("POST", `${API}/executions/${id}/resume`));
  };
}

/** Only a task with a form asks why, and a "no" without that must be refused. */
async function answer({ call, witness }, id, choice, form) {
  const resolve = (data) => call("POST", `${API}/tasks/${id}/resolve`, { choice, data });
  if (form && choice === "no" && (await resolve({})).status < 300)
    witness.violation(`task ${id} took an answer without what its requiredIf asks for`);
  await resolve(form || choice === "supply" ? { why: "because" } : undefined);
}

/** Mostly for a top-level step that is not done, since any other is refused. */
async function supply({ random, call, witness }, executionId, round) {
  const execution = `${API}/executions/${executionId}`;
  const { steps } = (await call("GET", execution)).body;
  const likely = steps.filter(({ parent, status }) => !parent && !["completed", "skipped"].includes(status));
  const stepId = random.pick(likely.length > 0 ? likely : steps)?.id;
  if (!stepId) return;
  const body = { output: { supplied: round }, metadata: { round } };
  const { status } = await call("POST", `${execution}/steps/${encodeURIComponent(stepId)}/supply`, body);
  if (status < 300) witness.acknowledgedSupplies.push({ executionId, stepId, output: body.output });
}

/** An operator who does things at random moments, most of which may be refused. */
export async function meddle(world, id) {
  const { random, time, call } = world;
  const execution = `${API}/executions/${id}`;
  for (const round of random.several(0, 4, (n) => n)) {
    await time.sleep(random.between(0, 2500));
    const deed = random.pick([
      "cancel",
      "pause",
      "retry",
      "retry",
      "skip",
      "skip",
      "supply",
      "supply",
      "supply",
      "steps",
      "context",
    ]);
    if (deed === "supply") await supply(world, id, round);
    else if (deed === "skip") {
      const step = random.pick((await call("GET", execution)).body.steps);
      if (step) await call("POST", `${execution}/steps/${encodeURIComponent(step.id)}/skip`, { force: true });
    } else if (deed === "steps")
      await call("POST", `${execution}/steps`, {
        steps: [{ id: `added${round}`, action: "sim.query", with: {} }],
      });
    else if (deed === "context") await call("PATCH", `${execution}/context`, { round });
    else await call("POST", `${execution}/${deed}`, deed === "retry" ? { force: true } : {});
  }
}
