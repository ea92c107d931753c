import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";

const CLI = join(import.meta.dirname, "..", "..", "bin", "waybill.js");

/** Each of these runs its script with sh, so every stand-in script is written for that. */
const PROGRAMS = ["bash", "python3"];
const SCRIPTS = {
  "scan.sh": `echo '{"vulnerabilities_found":true,"critical":1,"high":2,"medium":0,"packages":["left-pad"]}'`,
  "run-tests.sh": `echo '{"passed":12,"failed":0}'`,
  "analyze.py": `read -r line <"$1"; printf '{"anomaly_count":1,"severity":"high","details":["%s"]}' "$line"`,
  "verify.sh": `[ "$1" = vpn ] || { echo "no $1" >&2; exit 3; }; echo '{"verified":true}'`,
};

export function write(path, content, mode) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

/**
 * A scratch folder, a stand-in for every API, and a server that can reach only those: other hosts are
 * denied, files are confined to `files`, and its PATH has only stand-ins.
 */
export async function openSandbox() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "waybill-corpus-")));
  const [bin, files, workflows] = ["bin", "files", "workflows"].map((name) => join(root, name));
  for (const folder of [files, workflows]) mkdirSync(folder);
  for (const program of PROGRAMS) write(join(bin, program), '#!/bin/sh\nexec /bin/sh "$@"\n', 0o755);
  const options = { cwd: root, env: { PATH: bin, HOME: root, TMPDIR: root } };

  const outside = { requests: [], replies: {} };
  const standIn = createServer(async (incoming, outgoing) => {
    const sent = await text(incoming);
    const { method, url, headers } = incoming;
    outside.requests.push({ line: `${method} ${url}`, headers, body: sent ? JSON.parse(sent) : undefined });
    const { status = 200, type = "application/json", body = { ok: true }, drop } = outside.replies[url] ?? {};
    outgoing.sendDate = false;
    if (drop) outgoing.destroy();
    else outgoing.writeHead(status, { "content-type": type }).end(JSON.stringify(body));
  });
  await once(standIn.listen(0, "127.0.0.1"), "listening");

  let server = null;
  return {
    files,
    outside,
    url: `http://127.0.0.1:${standIn.address().port}`,

    waybill: (...args) =>
      new Promise((resolve) =>
        execFile(process.execPath, [CLI, ...args], options, (error, stdout, stderr) =>
          resolve({ code: error?.code ?? 0, stdout, stderr }),
        ),
      ),

    /** Lays an example out as its authors do, with its scripts beside it. */
    install({ path, name }) {
      for (const [script, body] of Object.entries(SCRIPTS))
        write(join(workflows, name, "scripts", script), body);
      const copy = join(workflows, name, "workflow.json");
      copyFileSync(path, copy);
      return copy;
    },

    /** Gives a function that calls the API. */
    async serve() {
      const flags = [
        ...["--port", "0", "--data", join(root, "data"), "--workflows", workflows],
        ...["--egress-deny", "*", "--egress-allow", "127.0.0.1", "--fs-roots", files, "--allow-shell"],
      ];
      server = spawn(process.execPath, [CLI, "serve", ...flags], options);
      const complaints = text(server.stderr);
      const url = await new Promise((resolve, reject) => {
        server.once("exit", async () => reject(new Error(`The server did not start: ${await complaints}`)));
        createInterface(server.stdout).on(
          "line",
          (line) => line.includes('"listening"') && resolve(JSON.parse(line).url),
        );
      });
      return async (method, path, body) => {
        const sent = typeof body === "object" ? JSON.stringify(body) : body;
        const reply = await fetch(`${url}/api/v1${path}`, { method, body: sent });
        if (!reply.ok) throw new Error(`${method} ${path} answered ${reply.status}: ${await reply.text()}`);
        return reply.json();
      };
    },

    async close() {
      if (server?.kill()) await once(server, "exit");
      standIn.closeAllConnections();
      standIn.close();
      rmSync(root, { recursive: true, force: true });
    },
  };
}
