import { expect, test } from "vitest";
import { eventually, serve } from "../support/index.ts";

test("expressions read the start's metadata and the server's address, and can fail in their own words", async () => {
  const api = await serve();
  const set = {
    by: "${{ execution.metadata.by }}",
    at: "${{ execution.createdAt }}",
    link: "${{ publicUrl }}/?q=${{ urlEncode('a&b c') }}",
    flat: "${{ [[1, [2]], 3].flatten() }}",
    rest: "${{ {'a': 1, 'constructor': 2}.without(['a', 'b']) }}",
  };
  const steps = [
    { id: "read", set },
    { id: "stop", set: "${{ inputs.?order.orValue(fail('No order')) }}" },
  ];
  const ended = await api.runToEnd({ name: "read", steps }, { metadata: { by: "Ada" } });
  expect(ended.steps[0].output).toEqual({
    by: "Ada",
    at: ended.createdAt,
    link: `${api.url}/?q=a%26b%20c`,
    flat: [1, [2], 3],
    rest: { constructor: 2 },
  });
  expect(ended).toMatchObject({
    metadata: { by: "Ada" },
    error: { code: "EXPRESSION_FAILED", message: "No order" },
  });
});

test("a supplied output completes a step, whether it has failed or is yet to come", async () => {
  const api = await serve();
  const supply = (id, step, output) => api.post(`/api/v1/executions/${id}/steps/${step}/supply`, { output });
  const failed = await api.runToEnd({
    name: "mend",
    steps: [
      { id: "side", sleep: "1h" },
      {
        id: "rate",
        needs: [],
        action: "core.fail",
        with: { message: "Down" },
        outputSchema: { type: "number" },
      },
      { id: "ask", task: { title: "Sure?" } },
      { id: "twice", set: "${{ steps.rate.output * 2 }}" },
      { id: "both", needs: ["side"], set: 1 },
      { id: "other", needs: ["side"], set: 1 },
    ],
  });
  expect((await supply(failed.id, "rate", "high")).status).toBe(422);
  expect((await supply(failed.id, "absent", 1)).status).toBe(404);
  const statuses = ({ body }) => body.steps.map(({ status }) => status);
  expect(statuses(await supply(failed.id, "rate", 4)).slice(0, 4)).toEqual([
    "waiting",
    "completed",
    "waiting",
    "pending",
  ]);
  expect((await supply(failed.id, "rate", 5)).status).toBe(409);
  expect((await supply(failed.id, "both", 5)).status).toBe(409);

  expect(statuses(await supply(failed.id, "twice", 9)).slice(2, 4)).toEqual(["skipped", "completed"]);
  expect((await api.get("/api/v1/tasks?status=pending")).body.items).toEqual([]);
  expect((await supply(failed.id, "side", null)).body.status).toBe("completed");
});

test("a child's name may be computed, and one that names no workflow fails the step", async () => {
  const api = await serve();
  await api.post("/api/v1/workflows", { name: "waits", steps: [{ id: "a", signal: "go" }] });
  const parent = { name: "parent", steps: [{ id: "call", workflow: "${{ inputs.child }}" }] };
  for (const child of ["absent", "waits@1", "a/b", "", 7, null]) {
    const { status, error } = await api.ended((await api.start(parent, { input: { child } })).id);
    expect([status, error.message]).toEqual([
      "failed",
      expect.stringContaining(child === "absent" ? child : "cannot name a workflow"),
    ]);
  }

  const { id } = await api.start(parent, { input: { child: "waits" } });
  const { runId } = await eventually(async () => {
    const [step] = (await api.get(`/api/v1/executions/${id}`)).body.steps;
    expect(step).toMatchObject({ workflow: "waits", runId: expect.any(String) });
    return step;
  });
  await api.post(`/api/v1/executions/${id}/cancel`, {});
  expect((await api.ended(runId)).status).toBe("cancelled");
});
