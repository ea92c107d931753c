import { expect, test } from "vitest";
import { openAiStandIn } from "../../actions/llm/stand-ins.ts";
import { serve } from "../../support/index.ts";

async function withTiers(confidence) {
  const model = await openAiStandIn(() => ({ subject: null, text: "Hello", confidence }));
  const llmTiers = ["small", "large"].map((name) => ({
    name,
    provider: "openai",
    model: name,
    url: model.url,
  }));
  return { api: await serve({ llmTiers }), model };
}

test("a prompt reads the context, then the inputs; a missing name is empty, and braces in data stay text", async () => {
  const { api, model } = await withTiers(1);
  const { steps } = await api.runToEnd(
    {
      name: "prompt",
      steps: [
        { id: "a", set: { who: { name: "Ada" }, hidden: "private" } },
        {
          id: "b",
          action: "llm.draft",
          with: { prompt: "{{who.name}}|{{ city }}|{{nothing}}|${{ inputs.note }}" },
        },
      ],
    },
    { input: { who: "shadowed", city: "Leeds", note: "{{hidden}}" } },
  );
  expect(model.requests[0].body.messages.at(-1).content).toBe("Ada|Leeds||{{hidden}}");
  expect(steps[1].output.warnings).toEqual([expect.stringContaining("{{nothing}}")]);
  expect(steps[1].input.context).toEqual({ who: { name: "Ada" }, city: "Leeds" });
});

test("escalateTier climbs every tier and ends at a person", async () => {
  const { api, model } = await withTiers(0.1);
  const draft = {
    id: "a",
    action: "llm.draft",
    with: { prompt: "Hi" },
    minConfidence: 0.5,
    onUncertain: "escalateTier",
  };
  const { id } = await api.start({ name: "unsure", steps: [draft] });
  const { taskId } = await api.step(id, "a", { taskId: expect.any(String) });
  expect(model.requests.map(({ body }) => body.model)).toEqual(["small", "large"]);
  await api.post(`/api/v1/tasks/${taskId}/resolve`, { choice: "accept" });
  expect((await api.ended(id)).output).toMatchObject({ text: "Hello" });
});

test("a placeholder in the text of a SQL query is refused", async () => {
  const api = await serve();
  const step = { id: "a", action: "sql.query", with: { connection: "c", query: "SELECT ${{ inputs.x }}" } };
  expect((await api.post("/api/v1/workflows", { name: "sql", steps: [step] })).text).toContain(
    "would let data become SQL",
  );
});
