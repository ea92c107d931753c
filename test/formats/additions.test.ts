import { expect, test } from "vitest";
import { serve } from "../support/index.ts";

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
    ...{
      by: "Ada",
      at: ended.createdAt,
      link: `${api.url}/?q=a%26b%20c`,
      flat: [1, [2], 3],
      rest: { constructor: 2 },
    },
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
