import { defineWorkflow, NonRetryableError, StepError, secret } from "@waybill/sdk";
import { expect, test } from "vitest";
import { inBothModes, parked } from "./support.ts";

const circular = () => {
  const value = { list: [] };
  value.list.push(value);
  return value;
};

inBothModes((open) => {
  test("a step gives the same value the first time as on replay", async () => {
    class Point {
      x = 1;
    }
    const values = [
      undefined,
      new Date(0),
      { gone: undefined, list: [undefined, -0], point: new Point() },
      "a\u0000b \ud83d",
      JSON.parse('{"__proto__": {"admin": true}}'),
    ];
    const seen = [];
    const workflow = defineWorkflow({ name: "values" }, async ({ step }) => {
      const got = await Promise.all(values.map((value) => step.run("value", () => value)));
      seen.push(structuredClone(got));
      got[2].list.push("changed by the function");
      await step.waitForSignal("go");
    });
    const handle = await (await open([workflow])).waybill.start(workflow);
    await parked(handle);
    await handle.signal("go");

    expect(await handle.result()).toBe(null);
    const stored = [
      null,
      "1970-01-01T00:00:00.000Z",
      { list: [null, 0], point: { x: 1 } },
      ...values.slice(3),
    ];
    expect(JSON.stringify(seen)).toBe(JSON.stringify([stored, stored]));
  });

  test("what cannot be stored is one final failure that says where", async () => {
    const values = [
      { id: 1n },
      { a: [new Map()] },
      circular(),
      Number.NaN,
      { call() {} },
      Buffer.from("x"),
      { key: secret("KEY") },
      "x".repeat(1999),
    ];
    let runs = 0;
    const workflow = defineWorkflow({ name: "unstorable" }, ({ step }) =>
      Promise.all(
        [...values, "x".repeat(1998)].map((value) =>
          step
            .run("s", () => ++runs && value)
            .then(
              (text) => text.length,
              ({ code, message }) => `${code} ${message.replace(/.*(stored:|") /, "")}`,
            ),
        ),
      ),
    );
    const output = defineWorkflow({ name: "output", retry: { max: 3 } }, () => new Set());
    const { waybill, run, failure } = await open([workflow, output], { settings: { maxResultBytes: 2000 } });

    expect(await run(workflow)).toEqual([
      "NOT_STORABLE /id is a bigint. Use a string.",
      "NOT_STORABLE /a/0 is a Map. Use Object.fromEntries(…).",
      "NOT_STORABLE /list/0 refers to an object that holds it. Use plain JSON data.",
      "NOT_STORABLE it is NaN. Use plain JSON data.",
      "NOT_STORABLE /call is a function. Use plain JSON data.",
      "NOT_STORABLE it is a Uint8Array. Use base64 text.",
      expect.stringContaining("/key is a secret"),
      "RESULT_TOO_LARGE is larger than the limit of 2000 bytes",
      1998,
    ]);
    expect(runs).toBe(9);
    expect((await failure(output)).message).toContain("The workflow's output cannot be stored: it is a Set");
    await expect(waybill.start(output, circular())).rejects.toThrow("The input cannot be stored");
  });

  test("large results of parallel steps are spread over requests", async () => {
    const workflow = defineWorkflow({ name: "large" }, async ({ step }) => {
      const texts = await Promise.all(
        Array.from({ length: 40 }, () => step.run("s", () => "é".repeat(49_000))),
      );
      return texts.join("").length;
    });
    const settings = { maxResultBytes: 100_000, maxBodyBytes: 100_000 };
    expect(await (await open([workflow], { settings })).run(workflow)).toBe(40 * 49_000);
  });

  test("an error keeps its name, code and cause, so a replay takes the same branch", async () => {
    class CardError extends NonRetryableError {
      name = "CardError";
    }
    const cause = Object.assign(new TypeError("socket closed"), { code: 14 });
    const caught = [];
    const workflow = defineWorkflow({ name: "branch" }, async ({ step }) => {
      const error = await step
        .run("charge", () =>
          Promise.reject(new CardError("declined", { code: "CARD", cause, details: { n: 1 } })),
        )
        .catch((thrown) => thrown);
      caught.push(error);
      await step.waitForSignal(error.code === "CARD" ? "new-card" : "other");
      throw error;
    });
    const first = await open([workflow]);
    const handle = await first.waybill.start(workflow);
    await parked(handle);
    await first.close();
    const resumed = (await open([workflow], { storage: first.storage })).waybill.execution(handle.id);
    await resumed.signal("new-card");
    const ending = await resumed.result().catch((error) => error);

    expect(caught).toHaveLength(2);
    for (const error of [...caught, ending]) {
      expect(error).toMatchObject({ name: "CardError", message: "declined", code: "CARD", stepId: "charge" });
      expect(error.details).toEqual({ n: 1 });
      expect(error.cause).toMatchObject({ name: "TypeError", message: "socket closed", code: 14 });
      expect(error.stack).toContain("values.test.ts");
    }
    expect(caught[0]).toBeInstanceOf(StepError);
  });

  test("anything thrown is stored readably, and a wrong call says what to mend", async () => {
    const hostile = Object.defineProperty(new Error("x"), "code", { get: () => circular().missing.field });
    const workflow = defineWorkflow({ name: "odd" }, ({ step }) => {
      const thrown = [circular(), "text", undefined, hostile].map((value) =>
        step.run({ name: "s", retry: { max: 0 } }, () => Promise.reject(value)),
      );
      const wrong = [
        step.run({ name: "s", retryPolicy: {} }, () => 1),
        step.run("", () => 1),
        step.run({ name: "s", timeout: "soon" }, () => 1),
        step.sleep("s", "1 day"),
        step.task("s", {}),
        step.action("s", "no such"),
      ];
      return Promise.all([...thrown, ...wrong].map((outcome) => outcome.catch(({ message }) => message)));
    });
    const fragments = [
      "Circular",
      "text",
      "undefined",
      "x",
      'Did you mean "retry"',
      "name is a text",
      "timeout must",
    ];
    expect(await (await open([workflow])).run(workflow)).toEqual(
      [...fragments, 'Cannot sleep for "1 day"', "title is required", "such as http.get"].map((text) =>
        expect.stringContaining(text),
      ),
    );
  });
});

test("a definition with a mistake is refused where it is written", () => {
  const run = () => null;
  expect(() => defineWorkflow({ name: "a", schema: {} }, run)).toThrow('Did you mean "input"');
  expect(() => defineWorkflow({ name: "a", input: { type: "object" } }, run)).toThrow("Standard Schema");
  expect(() => defineWorkflow({ name: "a", retry: { max: -1 } }, run)).toThrow("retry.max");
  expect(() => defineWorkflow({ name: "a" })).toThrow("needs a function");
  expect(() => defineWorkflow("a", run)).toThrow("needs a name");
});
