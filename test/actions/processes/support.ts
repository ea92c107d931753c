import { once } from "node:events";
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { executor } from "../../executor/support.ts";
import { eventually, scratchFolder } from "../../support/index.ts";

export const onLinux = process.platform === "linux";

/** A scratch folder that holds these files, by its real path. */
export function folderOf(files = {}) {
  const folder = realpathSync(scratchFolder());
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** An executor whose scripts are these files. */
export async function withScripts(files, settings = {}, options = {}) {
  const folder = folderOf(files);
  const api = await executor({ scripts: folder, ...settings }, options);
  return { ...api, folder, script: (script, more) => api.outcome("script.run", { script, ...more }) };
}

export function expectFailure({ error }, code, retryable, text = "") {
  expect(error).toMatchObject({ code, retryable, message: expect.stringContaining(text) });
}

/**
 * Knows which processes are alive by their open connections, because an id from inside a PID namespace means
 * nothing outside it. A process that outlives a failing test ends when its connection does.
 */
export async function rollCall() {
  const present = new Set();
  let arrivals = 0;
  const server = createServer((socket) => {
    arrivals++;
    present.add(socket);
    socket.on("error", () => {}).on("close", () => present.delete(socket));
    socket.resume().write("seen");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of present) socket.destroy();
  });
  const attend = `require("node:net").connect(${server.address().port}, "127.0.0.1").on("error", () => {})`;
  return {
    /** A CommonJS program that attends, starts one child that does too, and then runs `next`. */
    family: (next = "", { detached = false } = {}) => `
      ${attend}.once("data", () => {
        const code = ${JSON.stringify(`${attend}.on("data", () => process.send("up"))`)};
        require("node:child_process")
          .spawn(process.execPath, ["-e", code], { detached: ${detached}, stdio: [0, 1, 2, "ipc"] })
          .once("message", () => { ${next} });
      }).resume();`,
    arrived: () => eventually(() => expect(arrivals).toBe(2)),
    allGone: () => eventually(() => expect([arrivals, present.size]).toEqual([2, 0])),
  };
}
