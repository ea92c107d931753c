import { expect, test } from "vitest";
import { executor, expectProblem, faultyPaths } from "../../executor/support.ts";

const PASSING = [
  [
    "crypto.hash",
    { data: "abc" },
    { algorithm: "sha256", hash: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" },
  ],
  [
    "crypto.hash",
    { data: "", algorithm: "md5" },
    { algorithm: "md5", hash: "d41d8cd98f00b204e9800998ecf8427e" },
  ],
  [
    "crypto.hmac",
    { data: "what do ya want for nothing?", key: "Jefe" },
    { algorithm: "sha256", hmac: "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843" },
  ],
  ["crypto.uuid", null, { uuid: expect.stringMatching(/^[\da-f]{8}-[\da-f]{4}-4/) }],
  ["crypto.encode", { data: "é??>" }, { encoded: "w6k/Pz4=" }],
  ["crypto.encode", { data: "é??>", encoding: "base64url" }, { encoded: "w6k_Pz4" }],
  ["crypto.decode", { data: "w6k/\nPz4=" }, { decoded: "é??>" }],
  ["crypto.decode", { data: "C3a900", encoding: "hex" }, { decoded: "é\u0000" }],
  ["assert.equals", { expected: { a: 1, b: [null] }, actual: { b: [null], a: 1 } }, { pass: true }],
  ["assert.contains", { haystack: "order 42", needle: 42 }, { pass: true }],
  ["assert.contains", { haystack: [{ id: 1 }], needle: { id: 1 } }, { pass: true }],
  ["assert.matches", { value: "order A-17", pattern: "(?i)a-\\d+" }, { pass: true, matches: "A-17" }],
  ["assert.schema", { data: [1], schema: { type: "array", items: { type: "integer" } } }, { pass: true }],
  ["assert.truthy", { value: "no" }, { pass: true }],
];

test("each action gives its result", async () => {
  const api = await executor();
  for (const [action, input, result] of PASSING)
    expect((await api.outcome(action, input)).result, action).toEqual(result);
});

test("each times out if its deadline has passed, and a cancel after its end changes nothing", async () => {
  const api = await executor();
  const deadline = new Date(Date.now() - 1000).toISOString();
  for (const [action, input] of PASSING) {
    const late = await api.begin(action, input, { deadline });
    expect((await api.runEnded(late.runId)).error.code, action).toBe("TIMEOUT");
    const { runId, result } = await api.outcome(action, input);
    await api.cancel(runId);
    expect((await api.run(runId)).result, action).toEqual(result);
  }
});

test("an assertion that does not hold fails for good and says why", async () => {
  const api = await executor();
  for (const [action, input, message] of [
    ["assert.equals", { expected: 1, actual: "1" }, 'Expected 1 but got "1"'],
    ["assert.equals", { expected: 1, actual: 2, message: "Totals differ" }, "Totals differ"],
    ["assert.contains", { haystack: ["ab"], needle: "a" }, "does not contain"],
    ["assert.matches", { value: `${"a".repeat(5000)}!`, pattern: "^(a+)+$" }, "does not match"],
    ["assert.schema", { data: {}, schema: { required: ["id"] } }, "/id"],
    ...[false, null, 0, "", [], {}].map((value) => ["assert.truthy", { value }, "truthy"]),
  ]) {
    expect((await api.outcome(action, input)).error).toMatchObject({
      code: "ASSERTION_FAILED",
      retryable: false,
      message: expect.stringContaining(message),
    });
  }
});

test("bad input is refused", async () => {
  const api = await executor();
  for (const [action, input, path] of [
    ["crypto.hash", { data: "a", algorithm: "crc" }, "algorithm"],
    ["crypto.hmac", { data: "a" }, "key"],
    ["crypto.uuid", { version: 7 }, "version"],
    ["crypto.encode", { data: 1 }, "data"],
    ["assert.matches", { value: "a", pattern: "(?=a)" }, "pattern"],
    ["assert.schema", { data: 1, schema: { typ: "string" } }, "schema"],
  ]) {
    const reply = await api.perform(action, input);
    expectProblem(reply, 422, "INVALID_INPUT");
    expect(faultyPaths(reply)).toEqual([`/parameters/input/${path}`]);
  }
  for (const [data, encoding, message] of [
    ["w6k_Pz4", "base64", "not valid base64"],
    ["YQ==YQ==", "base64", "not valid base64"],
    ["abc", "hex", "not valid hex"],
    ["ff", "hex", "not UTF-8"],
  ]) {
    const { error } = await api.outcome("crypto.decode", { data, encoding });
    expect(error).toMatchObject({ code: "INVALID_INPUT", message: expect.stringContaining(message) });
  }
});
