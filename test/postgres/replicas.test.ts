import { expect, onTestFinished, test } from "vitest";
import {
  client,
  command,
  eventually,
  freePort,
  hang,
  newStorage,
  serve,
  serveProcess,
  standIn,
  startBalancer,
} from "../support/index.ts";

async function twoReplicas(settings) {
  const storage = await newStorage();
  return [await serve(settings, { storage }), await serve(settings, { storage })];
}

test("four replicas boot on an empty database, and all become ready", async () => {
  const storage = await newStorage();
  const replicas = await Promise.all([1, 2, 3, 4].map(() => serveProcess(["serve", ...storage.flags])));
  for (const replica of replicas) expect((await replica.get("/readyz")).status).toBe(200);
  const versions = (
    await storage.rows("orchestrator", "SELECT version FROM migrations ORDER BY version")
  ).map(({ version }) => version);
  expect(versions).toEqual(versions.map((_, index) => index + 1));
});

test("one command sent to two replicas at once runs once", async () => {
  const replicas = await twoReplicas();
  const target = await standIn();
  const envelope = command("http.post", { url: target.url });
  const replies = await Promise.all(
    Array.from({ length: 20 }, (_, n) => replicas[n % 2].execute(envelope, { prefer: "wait=30" })),
  );
  expect(new Set(replies.map(({ status, body }) => `${status} ${body.runId}`)).size).toBe(1);
  expect(replies.filter(({ headers }) => !headers["idempotent-replayed"])).toHaveLength(1);
  expect(target.requests).toHaveLength(1);
});

test("a cancel on one replica aborts the action on another, and answers the client waiting there", async () => {
  // With so long a lease, only a notification can bring the news.
  const [worker, other] = await twoReplicas({ lease: 3_600_000 });
  const target = await standIn(hang);
  const waiting = worker.perform("http.get", { url: target.url }, {}, { prefer: "wait=60" });
  await expect.poll(() => target.requests).toHaveLength(1);

  const [{ runId }] = await other.runs();
  expect((await other.post(`/api/v1/orchestrator/runs/${runId}/cancel`)).status).toBe(200);

  expect((await waiting).body).toMatchObject({ status: "cancelled", runId });
  await expect.poll(() => target.requests[0].aborted).toBe(true);
});

test("an execution moves between replicas, whichever one each request reaches", async () => {
  const [a, b] = await twoReplicas();
  const steps = ["one", "two", "three"].map((id) => ({ id, action: "core.external" }));
  const { id } = await a.start({ name: "relay", steps });
  const waiting = b.ended(id);
  for (const [index, replica] of [b, a, b].entries()) {
    const { runId } = await replica.step(id, steps[index].id, { runId: expect.any(String) });
    await replica.post(`/api/v1/orchestrator/runs/${runId}/completion`, {
      status: "succeeded",
      result: index,
    });
  }
  expect(await waiting).toMatchObject({
    status: "completed",
    steps: [{ output: 0 }, { output: 1 }, { output: 2 }],
  });
  expect((await a.post(`/api/v1/executions/${id}/cancel`)).body.code).toBe("EXECUTION_ENDED");
});

test("a replica that last saw an execution running reports the end that another gave it", async () => {
  const [a, b] = await twoReplicas();
  for (const headers of [{ prefer: "wait=30" }, {}]) {
    const { id } = await a.start({ name: "nap", steps: [{ id: "nap", sleep: "1h" }] });
    await b.post(`/api/v1/executions/${id}/cancel`);
    expect((await a.get(`/api/v1/executions/${id}`, headers)).body.status).toBe("cancelled");
  }
});

test("a replica frozen past its lease cannot write when it wakes", async () => {
  const storage = await newStorage();
  const frozen = await serveProcess(["serve", "--lease", "1s", ...storage.flags]);
  let answerFirst = () => {};
  const target = await standIn(() =>
    target.requests.length === 1
      ? new Promise((resolve) => {
          answerFirst = resolve;
        })
      : hang(),
  );
  const { runId } = (await frozen.perform("http.get", { url: target.url }, {}, { prefer: "respond-async" }))
    .body;
  await expect.poll(() => target.requests).toHaveLength(1);
  frozen.child.kill("SIGSTOP");
  const heir = await serve({}, { storage });
  await expect.poll(() => target.requests).toHaveLength(2);

  answerFirst({ body: "stale" });
  frozen.child.kill("SIGCONT");
  // A graceful stop waits for the action and for the attempt to store its result.
  expect((await frozen.kill("SIGTERM")).code).toBe(0);

  expect(await heir.run(runId)).toMatchObject({ status: "RUNNING", result: null });
  expect(target.requests[1].aborted).toBe(false);
});

test("with two replicas of each service, killing one of each for good loses none of 1,000 executions", async () => {
  const storage = await newStorage();
  const [toExecutors, toOrchestrators] = [await startBalancer(), await startBalancer()];
  onTestFinished(() => [toExecutors, toOrchestrators].forEach((balancer) => void balancer.close()));
  const replica = async (service, balancer, ...flags) => {
    const port = await freePort();
    balancer.add(port);
    return serveProcess([
      service,
      "--port",
      port,
      "--lease",
      "3s",
      "--log-level",
      "info",
      ...storage.flags,
      ...flags,
    ]);
  };
  const executor = () =>
    replica(
      "executor",
      toExecutors,
      "--orchestrator-url",
      toOrchestrators.url,
      "--outbox-retry-initial-ms",
      "200",
    );
  const orchestrator = () => replica("orchestrator", toOrchestrators, "--executor-url", toExecutors.url);
  const [doomedExecutor, doomedOrchestrator, , survivor] = await Promise.all([
    executor(),
    orchestrator(),
    executor(),
    orchestrator(),
  ]);
  await survivor.register({
    name: "count",
    steps: [
      { id: "first", action: "core.echo", with: "${{ inputs.n }}" },
      { id: "slow", action: "core.sleep", with: { ms: 1500 } },
      { id: "last", action: "core.echo", with: "${{ steps.first.output + 1 }}" },
    ],
  });

  const api = client(toOrchestrators.url);
  const accepted = new Map();
  let next = 0;
  const starter = async () => {
    for (let n = next++; n < 1000; n = next++) {
      if (n === 500) await Promise.all([doomedExecutor.kill("SIGKILL"), doomedOrchestrator.kill("SIGKILL")]);
      await eventually(async () => {
        const reply = await api.post("/api/v1/workflows/count/executions", {
          input: { n },
          idempotencyKey: `${n}`,
        });
        expect(reply.status).toBe(202);
        accepted.set(reply.body.id, n + 1);
      });
    }
  };
  await Promise.all(Array.from({ length: 16 }, starter));

  const open = "SELECT id FROM executions WHERE ended_at IS NULL LIMIT 1";
  await expect
    .poll(() => storage.rows("orchestrator", open), { timeout: 120_000, interval: 500 })
    .toEqual([]);
  const { items } = (await survivor.get("/api/v1/executions?limit=1000&status=completed")).body;
  expect(accepted.size).toBe(1000);
  expect(new Map(items.map(({ id, output }) => [id, output]))).toEqual(accepted);
  const [runs] = await storage.rows(
    "executor",
    "SELECT COUNT(*) AS total, SUM(recoveries)::int AS recovered FROM orchestrator_runs",
  );
  expect(runs.total).toBe(3000);
  expect(runs.recovered).toBeGreaterThan(0);
}, 240_000);
