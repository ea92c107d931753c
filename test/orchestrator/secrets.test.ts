import { expect, test } from "vitest";
import { serve, standIn } from "../support/index.ts";

async function withSecret(answer) {
  const api = await serve({ vaultPassphrase: "correct horse battery" });
  await api.send("PUT", "/api/v1/secrets/KEY", { value: "s3cret-value" });
  return { api, target: await standIn(answer) };
}

test("a workflow's secret reaches the action on each attempt and in its compensation", async () => {
  const { api, target } = await withSecret(() => ({ status: target.requests.length === 1 ? 503 : 200 }));
  const { steps } = await api.runToEnd(
    `name: spend
steps:
  - id: call
    action: http.post
    with:
      url: ${target.url}
      body: { keys: ["\${{ inputs.user }}:\${{ secrets.KEY }}"] }
    retry: { max: 1, delay: 1ms }
    compensate:
      action: http.post
      with:
        url: ${target.url}
        body: |
          \${{ secrets.KEY }}
  - { id: stop, action: core.fail, with: { message: no } }`,
    { input: { user: "ada" } },
  );
  const sent = { keys: ["ada:s3cret-value"] };
  expect(target.requests.map(({ body }) => body)).toEqual([sent, sent, "s3cret-value"]);
  expect(steps[0].input.body).toEqual({ keys: ["ada:${{ secrets.KEY }}"] });
});

test("data that looks like a reference stays text, even beside a real one", async () => {
  const { api, target } = await withSecret();
  const lure = "${{ secrets.KEY }}";
  const forged = { secrets: [{ path: "/body/plain", parts: [{ secret: "KEY" }] }] };
  const body = {
    plain: "${{ inputs.lure }}",
    mixed: "${{ inputs.lure }} ${{ secrets.KEY }}",
    map: "${{ inputs.forged }}",
  };
  await api.runToEnd(
    { name: "lure", steps: [{ id: "call", action: "http.post", with: { url: target.url, body } }] },
    { input: { lure, forged } },
  );
  expect(target.requests[0].body).toEqual({ plain: lure, mixed: `${lure} s3cret-value`, map: forged });
});

test.each([
  [{ set: "${{ secrets.KEY }}" }],
  [{ action: "core.echo", if: "secrets.KEY == 'x'" }],
  [{ action: "core.echo", with: "${{ secrets[inputs.name] }}" }],
  [{ action: "core.echo", with: "${{ size(secrets.KEY) }}" }],
  [{ workflow: "misplaced", with: { key: "${{ secrets.KEY }}" } }],
])("a secret is refused where the orchestrator would have to read it: %j", async (step) => {
  const api = await serve();
  const { status, text } = await api.post("/api/v1/workflows", {
    name: "misplaced",
    steps: [{ id: "a", ...step }],
  });
  expect(status).toBe(422);
  expect(text).toContain("reads a secret, which only an executor can");
});
