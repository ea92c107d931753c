import { expect, test } from "vitest";
import { serve, standIn } from "../../support/index.ts";
import { movableClock } from "../support.ts";
import { answer, flow, set, signal } from "./support.ts";

const HOUR = 3_600_000;
const isRun = { runId: expect.any(String) };
const untilTheClockMoves = () => {};

/** The step, what it looks like while it waits, what ends the wait, and its output. */
const WAITS = {
  external: [
    { action: "core.external", with: { heartbeatTimeout: 0 } },
    isRun,
    (api, _, { runId }) =>
      api.post(`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded", result: 1 }),
    1,
  ],
  sleep: [{ sleep: "1h" }, { status: "waiting" }, untilTheClockMoves, null],
  signal: [{ signal: "go" }, { status: "waiting" }, (api, id) => signal(api, id, "go", 2), 2],
  task: [
    { task: { title: "Go?", options: ["go"] } },
    { status: "waiting" },
    (api, id) => answer(api, id, { choice: "go" }),
    expect.objectContaining({ choice: "go" }),
  ],
  child: [{ workflow: "child" }, isRun, (api, _, { runId }) => signal(api, runId, "go", 3), 3],
  retry: [
    { action: "http.post", with: { url: "${{ inputs.url }}/flaky" }, retry: { max: 1, delay: "1h" } },
    { status: "retrying" },
    untilTheClockMoves,
    expect.objectContaining({ status: 200 }),
  ],
  escalation: [
    { action: "core.fail", with: { message: "No" }, onFailure: "escalate" },
    { taskId: expect.any(String) },
    (api, id) => answer(api, id, { choice: "supply", data: 4 }),
    4,
  ],
};

test("each kind that waits survives a restart in a loop inside a parallel branch, and nothing runs twice", async () => {
  let flakes = 0;
  const world = await standIn(({ url }) => ({ status: url === "/flaky" && flakes++ === 0 ? 503 : 200 }));
  const mark = (id, where) => ({
    id,
    action: "http.post",
    with: { url: `\${{ inputs.url }}/\${{ inputs.kind }}/${where}` },
  });
  const stepId = "all.zig.each[1].wait";

  const before = await serve();
  await before.register({ name: "child", steps: [{ id: "wait", signal: "go" }] });
  const started = [];
  for (const [kind, [keys, waiting]] of Object.entries(WAITS)) {
    const steps = [
      mark("before", "before-${{ item }}"),
      { id: "wait", if: "item == 'b'", ...keys },
      mark("after", "after-${{ item }}"),
      set("out", "${{ steps.wait.output }}"),
    ];
    // Out of alphabetical order, in case the stored definition were to lose the order of its keys.
    const parallel = {
      zig: [{ id: "each", forEach: ["a", "b", "c"], steps }],
      side: [mark("side", "side"), set("out", "side")],
    };
    const { id } = await before.start(
      { ...flow({ id: "all", parallel }), name: `with-${kind}` },
      { input: { url: world.url, kind } },
    );
    await before.step(id, "all.side.out", { status: "completed" });
    started.push({ kind, id, step: await before.step(id, stepId, waiting) });
  }
  await before.stop();

  const clock = Object.assign(movableClock(), { ahead: 2 * HOUR });
  const api = await serve({}, { storage: before.storage, platform: { clock } });
  for (const { kind, id, step } of started) {
    const [, , release, output] = WAITS[kind];
    await release(api, id, step);
    const ended = await api.ended(id);
    expect(ended.output, kind).toEqual({ zig: [null, output, null], side: "side" });
    expect(ended.steps.find((candidate) => candidate.id === stepId).attempts, kind).toBe(
      kind === "retry" ? 2 : 1,
    );
    const marks = world.requests
      .filter(({ url }) => url.startsWith(`/${kind}/`))
      .map(({ url }) => url.split("/")[2]);
    expect(marks.sort(), kind).toEqual([
      "after-a",
      "after-b",
      "after-c",
      "before-a",
      "before-b",
      "before-c",
      "side",
    ]);
  }
});
