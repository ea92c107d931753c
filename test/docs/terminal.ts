import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";

/** A shell that is typed into, and that stops at the first command to fail. It and its children end with the test. */
export function openTerminal(options) {
  const shell = spawn("bash", ["-e", "-o", "pipefail"], { ...options, detached: true });
  let screen = "";
  let onChange = () => {};
  let isOpen = true;
  shell.stdout.setEncoding("utf8").on("data", (text) => {
    screen += text;
    onChange();
  });
  const closed = new Promise((resolve) =>
    shell.on("close", () => {
      isOpen = false;
      onChange();
      resolve();
    }),
  );
  onTestFinished(() => {
    if (isOpen) process.kill(-shell.pid, "SIGKILL");
    return closed;
  });

  /** A NUL stands for the prompt. The commands get no input, or they would eat what is typed next. */
  const type = (commands) => shell.stdin.write(`{\n${commands}\n} < /dev/null 2>&1\nprintf '\\0'\n`);

  return {
    screen: () => screen,
    type,
    /** Gives what the commands printed, once they have ended. */
    async run(commands) {
      screen = "";
      type(commands);
      while (isOpen && !screen.endsWith("\0"))
        await new Promise((resolve) => {
          onChange = resolve;
        });
      if (!isOpen) throw new Error(`This failed:\n${commands}\nIt printed:\n${screen}`);
      return screen.slice(0, -1);
    },
  };
}
