import { expect, test } from "vitest";
import { executor, expectProblem } from "../../executor/support.ts";
import { expectFailure, folderOf, rollCall } from "./support.ts";

async function shell() {
  const api = await executor({ allowShell: true });
  return { ...api, exec: (input) => api.outcome("shell.exec", input) };
}

test("it is off until allowShell is set", async () => {
  const reply = await (await executor()).perform("shell.exec", { command: "sh" });
  expectProblem(reply, 403, "ACTION_DISABLED");
  expect(reply.body.detail).toContain("allowShell");
});

test("arguments arrive as they are, with or without a shell", async () => {
  const { exec } = await shell();
  const args = ["a b", "$HOME", "; exit 1", "it's", "*", ""];
  const stdout = args.map((arg) => `<${arg}>`).join("");
  const direct = await exec({ command: "sh", args: ["-c", 'printf "<%s>" "$@"', "sh", ...args] });
  expect(direct.result).toMatchObject({ stdout, stdoutRaw: stdout, stderr: "", exitCode: 0, killed: false });
  expect((await exec({ command: ": | printf '<%s>'\n", args, shell: true })).result.stdout).toBe(stdout);
});

test("it takes stdin, env and cwd, and parses JSON", async () => {
  const { exec } = await shell();
  const cwd = folderOf();
  const command = 'read -r line; echo "[$line, $TWO]"; pwd -P >&2';
  const { result } = await exec({ command, shell: true, stdin: "1\n", env: { TWO: "2" }, cwd });
  expect(result).toMatchObject({ stdout: [1, 2], stdoutRaw: "[1, 2]\n", stderr: `${cwd}\n` });
});

test("a failure says what went wrong, unless failure is allowed", async () => {
  const { exec } = await shell();
  expectFailure(await exec({ command: "echo hi" }), "COMMAND_NOT_FOUND", false, "`args`");
  expectFailure(await exec({ command: "sh", cwd: `${folderOf()}/gone` }), "INVALID_INPUT", false, "cwd");
  expectFailure(await exec({ command: "no-such-program", shell: true }), "COMMAND_FAILED", false, "127");
  expectFailure(await exec({ command: "kill $$", shell: true }), "COMMAND_FAILED", true, "SIGTERM");

  const input = { command: "echo no >&2; exit 2", shell: true };
  expectFailure(await exec(input), "COMMAND_FAILED", true, "stderr ends: no");
  const { result } = await exec({ ...input, allowFailure: true });
  expect(result).toMatchObject({ exitCode: 2, stderr: "no\n", killed: false });
});

test("it times out", async () => {
  const { exec } = await shell();
  const input = { command: process.execPath, args: ["-e", "setTimeout(() => {}, 60_000)"], timeout: 50 };
  expectFailure(await exec(input), "TIMEOUT", true, "50 ms");
  expect((await exec({ ...input, allowFailure: true })).result).toMatchObject({
    killed: true,
    exitCode: 137,
  });
});

test("a cancel kills it", async () => {
  const [api, roll] = [await shell(), await rollCall()];
  const { runId } = await api.begin("shell.exec", { command: process.execPath, args: ["-e", roll.family()] });
  await roll.arrived();
  await api.cancel(runId);
  await roll.allGone();
  expect((await api.run(runId)).status).toBe("CANCELLED");
});
