import { expect, test } from "vitest";
import { command, serve, standIn } from "../../support/index.ts";
import { openAiStandIn } from "../llm/stand-ins.ts";

const sendMail = (url, version) => ({
  name: "http/send-mail",
  version,
  action: "http.post",
  scopes: ["mail:send"],
  input: {
    type: "object",
    required: ["to"],
    properties: { to: { type: "string" }, subject: { default: "Hello" } },
  },
  with: {
    url: `${url}/v${version}`,
    auth: { type: "bearer", token: "${{ secrets.MAIL }}" },
    body: "${{ input }}",
  },
  result: { id: "${{ result.body.id }}" },
  output: { type: "object", properties: { id: { type: "string" } } },
});

async function mailer(answer = () => ({ body: { id: "m1" } })) {
  const target = await standIn(answer);
  const actions = [sendMail(target.url, 2), sendMail(target.url, 3)];
  const api = await serve({
    actions,
    vaultPassphrase: "correct horse battery",
    token: "administrator-token",
  });
  await api.send("PUT", "/api/v1/secrets/MAIL", { value: "mail-token" });
  return { api, target };
}

test("a preset fills in another action, by version or the latest, and its input cannot name a secret", async () => {
  const { api, target } = await mailer();
  const to = "${{ secrets.MAIL }}";
  expect((await api.perform("http/send-mail@v2", { to })).body.result).toEqual({ id: "m1" });
  const { output } = await api.runToEnd({
    name: "mail",
    steps: [{ id: "a", action: "http.send-mail", with: { to: "ada" } }],
  });
  expect(output).toEqual({ id: "m1" });
  expect(target.requests).toMatchObject([
    { url: "/v2", headers: { authorization: "Bearer mail-token" }, body: { to, subject: "Hello" } },
    { url: "/v3", body: { to: "ada" } },
  ]);
  expect((await api.perform("http/send-mail@v4", { to })).body.detail).toContain("v3, v2");
});

test("a preset has its own schemas and scopes", async () => {
  const { api, target } = await mailer(() => ({ body: { id: 7 } }));
  expect((await api.perform("http/send-mail", {})).body.code).toBe("INVALID_INPUT");
  const narrowed = (...scopes) =>
    api.execute(
      command(
        "http/send-mail",
        { to: "ada" },
        { authzScopes: ["actions:execute:http.send-mail", ...scopes] },
      ),
    );
  expect((await narrowed()).body).toMatchObject({ code: "MISSING_SCOPE", scope: "mail:send" });
  expect(target.requests).toEqual([]);
  expect((await narrowed("mail:send")).body.error.code).toBe("OUTPUT_INVALID");
});

test.each([
  [{ name: "a.b", action: "http.gte" }, "http.get"],
  [{ name: "core.echo", action: "core.echo" }, "defined twice"],
  [{ name: "a.b", action: "core.echo", with: "${{ secrets[input.name] }}" }, "must name the secret"],
  [
    { name: "a.b", action: "sql.query", with: { query: "SELECT '${{ input.n }}'" } },
    "would let data become SQL",
  ],
])("a wrong preset stops the start: %j", async (preset, message) => {
  await expect(serve({ actions: [preset] })).rejects.toThrow(message);
});

test("a preset of a model climbs the tiers, and braces in its input stay text", async () => {
  const model = await openAiStandIn(({ body }) => ({
    subject: null,
    text: "Hi",
    confidence: body.model === "large" ? 1 : 0,
  }));
  const llmTiers = ["small", "large"].map((name) => ({
    name,
    provider: "openai",
    model: name,
    url: model.url,
  }));
  const input = { type: "object", additionalProperties: false, properties: { who: { type: "string" } } };
  const api = await serve({
    llmTiers,
    actions: [{ name: "greet", action: "llm.draft", input, with: { prompt: "Greet ${{ input.who }}" } }],
  });
  const step = {
    id: "a",
    action: "greet",
    with: { who: "{{you}}" },
    minConfidence: 0.5,
    onUncertain: "escalateTier",
  };
  expect((await api.runToEnd({ name: "greeting", steps: [step] })).output.tier).toBe("large");
  expect(model.requests.map(({ body }) => body.messages.at(-1).content)).toEqual([
    "Greet {{you}}",
    "Greet {{you}}",
  ]);
});
