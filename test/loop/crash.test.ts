import { expect, test } from "vitest";
import { latch, newStorage, serveApart, standIn } from "../support/index.ts";

const COUNT = 200;

test.each(["executor", "orchestrator"])(
  "kill -9 of the %s in the middle of 200 executions",
  async (victim) => {
    const storage = await newStorage();
    const env = {
      OPENACT_OUTBOX_RETRY_INITIAL_MS: "200",
      OPENACT_OUTBOX_RETRY_MAX_MS: "500",
      OPENACT_OUTBOX_RETRY_MAX_ATTEMPTS: "1000",
    };
    // Only the victim's lease is short. On a busy machine the survivor could stall past one, and repeat a call.
    const servers = await serveApart(storage, { [victim]: ["--lease", "1s"], env });
    // The partner holds every call until the kill, so that no execution can end before it.
    const killed = latch();
    const partner = await standIn(() => killed.opened.then(() => ({})));
    await servers.orchestrator.register({
      name: "flow",
      steps: [
        { id: "first", action: "core.echo", with: "${{ inputs.n + 1 }}" },
        { id: "call", action: "http.post", with: { url: partner.url, body: {} } },
        { id: "nap", sleep: "5ms" },
        { id: "last", action: "core.echo", with: "${{ steps.first.output * 2 }}" },
      ],
    });
    const start = async (_, n) =>
      (await servers.orchestrator.post("/api/v1/workflows/flow/executions", { input: { n } })).body.id;
    const ids = await Promise.all(Array.from({ length: COUNT }, start));
    await expect.poll(() => partner.requests.length).toBeGreaterThan(0);

    await servers[victim].kill("SIGKILL");
    killed.open();
    const { orchestrator } = { ...servers, [victim]: await servers[victim].restart() };

    for (const [n, id] of ids.entries())
      expect(await orchestrator.ended(id)).toMatchObject({ status: "completed", output: (n + 1) * 2 });
    expect(new Set(partner.requests.map(({ headers }) => headers["idempotency-key"])).size).toBe(COUNT);
    if (victim === "orchestrator") expect(partner.requests).toHaveLength(COUNT);

    const pairs = async (service, text) =>
      (await storage.rows(service, text)).map(({ runId, eventId }) => `${runId} ${eventId}`).sort();
    const runs = await pairs("executor", "SELECT run_id, event_id FROM orchestrator_runs");
    expect(runs.length).toBeGreaterThanOrEqual(COUNT * 3);
    expect(
      await pairs("executor", "SELECT run_id, id AS event_id FROM orchestrator_outbox WHERE kind = 'event'"),
    ).toEqual(runs);
    await expect
      .poll(() => pairs("orchestrator", "SELECT run_id, event_id FROM received_events"), { interval: 200 })
      .toEqual(runs);
  },
);
