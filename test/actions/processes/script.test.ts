import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { executor, expectProblem, faultyPaths, PATIENT } from "../../executor/support.ts";
import { command } from "../../support/index.ts";
import { expectFailure, folderOf, withScripts } from "./support.ts";

const ECHO = 'read -r line; printf "%s" "$line"';

test("the input goes to stdin and stdout is the result, digit for digit", async () => {
  const api = await withScripts({ "echo.sh": ECHO, "quiet.sh": ":" });
  const input = { text: "a\u0000é😀", list: [null, false] };
  expect((await api.script("echo.sh", { input })).result).toEqual(input);
  expect((await api.script("echo.sh")).result).toEqual({});
  // It leaves more unread than a pipe holds.
  expect(await api.script("quiet.sh", { input: "x".repeat(1e6) })).toMatchObject({ result: null });

  const envelope = command("script.run", { script: "echo.sh", input: { id: "DIGITS" } });
  const body = JSON.stringify(envelope).replace('"DIGITS"', "9007199254740993");
  const reply = await api.post(`/actions/${envelope.target}/execute`, body, PATIENT);
  expect(reply.text).toContain('"id":9007199254740993');
});

test("a script is run by its shebang, its extension or its executable bit", async () => {
  const api = await withScripts({
    "shebang.py": "#!/bin/sh -e\r\necho 1",
    "nested/a b.MJS": "",
    "module.mjs": "console.log(JSON.stringify(process.argv.slice(2)))",
    bare: "echo 3",
    "notes.txt": "echo 4",
    foreign: "#!/no/such/interpreter\n",
  });
  chmodSync(join(api.folder, "bare"), 0o755);
  const args = ["a b", "$HOME", "", "--help"];
  expect((await api.script("shebang.py")).result).toBe(1);
  expect((await api.script("module.mjs", { args })).result).toEqual(args);
  expect(await api.script("nested/a b.MJS")).toMatchObject({ result: null });
  expect((await api.script("bare")).result).toBe(3);
  expectFailure(await api.script("notes.txt"), "SCRIPT_NOT_RUNNABLE", false, "#!");
  expectFailure(await api.script("foreign"), "SCRIPT_NOT_RUNNABLE", false, "/no/such/interpreter");
});

test("a missing file, a non-zero exit and bad JSON each have a code, with stderr's tail", async () => {
  const api = await withScripts({
    "exit.sh": 'printf "first%5000s" last >&2; exit "$1"',
    "prose.sh": "echo hello; echo oops >&2",
    "deep.sh": `echo '${"[".repeat(100)}${"]".repeat(100)}'`,
  });
  for (const script of ["missing.sh", "exit.sh/inner", "."])
    expectFailure(await api.script(script), "SCRIPT_NOT_FOUND", false);

  const failed = await api.script("exit.sh", { args: ["3"] });
  expectFailure(failed, "SCRIPT_FAILED", true, "exited with code 3");
  expect(failed.error.details).toMatchObject({ exitCode: 3, stderr: expect.stringMatching(/^…last$/) });
  expectFailure(await api.script("exit.sh", { args: ["65"] }), "SCRIPT_FAILED", false);
  expectFailure(await api.script("prose.sh"), "SCRIPT_BAD_OUTPUT", false, "oops");
  expectFailure(await api.script("deep.sh"), "RESULT_TOO_LARGE", false, "maxDepth");
});

test("only files in the folder run, wherever links lead", async () => {
  const outside = folderOf({ "other.sh": "echo 1" });
  const api = await withScripts({ "real.sh": "echo 2" });
  symlinkSync(join(outside, "other.sh"), join(api.folder, "link.sh"));
  symlinkSync(outside, join(api.folder, "door"));
  symlinkSync("real.sh", join(api.folder, "alias.sh"));
  for (const script of ["../other.sh", join(outside, "other.sh"), "link.sh", "door/other.sh"])
    expectFailure(await api.script(script), "PATH_DENIED", false, "scripts");
  expect((await api.script("alias.sh")).result).toBe(2);
});

test("the folder is workflows by default, and with neither the action is off", async () => {
  const api = await executor({ workflows: folderOf({ "one.sh": "echo 1" }) });
  expect((await api.outcome("script.run", { script: "one.sh" })).result).toBe(1);
  const reply = await (await executor()).perform("script.run", { script: "one.sh" });
  expectProblem(reply, 403, "ACTION_DISABLED");
  expect(reply.body.detail).toContain("scripts");
});

test("a script gets the run's variables and the allowed ones, and no others", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ["WAYBILL_PLANTED", "PLANTED", "WANTED_ONE"]) vi.stubEnv(name, "marker");
  const api = await withScripts(
    { "env.cjs": "console.log(JSON.stringify(process.env))" },
    { processEnv: ["WA*"] },
  );
  const { result, runId } = await api.outcome(
    "script.run",
    { script: "env.cjs", env: { ADDED: "a\nb", WAYBILL_RUN_ID: "forged" } },
    { extensions: { effectKey: "order-7" } },
  );
  expect(Object.keys(result).filter((name) => result[name] === "marker")).toEqual(["WANTED_ONE"]);
  expect(result).toMatchObject({
    ADDED: "a\nb",
    WAYBILL_RUN_ID: runId,
    WAYBILL_EFFECT_KEY: "order-7",
    TRACEPARENT: expect.stringMatching(/^00-/),
  });
});

test("input that a process cannot take, or that would load other code, is refused", async () => {
  const api = await withScripts({ "one.sh": "echo 1" });
  const refusal = async (more) => {
    const reply = await api.perform("script.run", { script: "one.sh", ...more });
    expectProblem(reply, 422, "INVALID_INPUT");
    return faultyPaths(reply).join();
  };
  for (const name of ["NODE_OPTIONS", "LD_PRELOAD", "BASH_ENV", "PATH"])
    expect(await refusal({ env: { [name]: "x" } })).toContain(`/env/${name}`);
  for (const more of [{ args: ["\0"] }, { env: { "A=B": "" } }, { timeout: "0s" }, { timeout: 0 }])
    await refusal(more);
  expectFailure(await api.script("one.sh", { args: ["x".repeat(3e6)] }), "SPAWN_FAILED", false, "stdin");
});
