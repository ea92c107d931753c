// The process that runs the filters of `json.jq`.
import createJq from "jq-wasm/dist/build/jq.js";
import { abandonJob, serveJobs } from "../children/serve.js";

/**
 * @typedef {{ program: string, input: string, maxBytes: number }} Job
 * @typedef {{ lines: string } | { tooLarge: true } | { error: string }} Answer
 */

const ERROR_BYTES = 2000;

/**
 * Drives the WebAssembly build itself. The package's wrapper copies its whole buffer for each byte, puts no
 * limit on output, and hides an error that follows some. Each job gets a new instance, whose files and
 * environment are imaginary and whose memory ends at 256 MiB.
 * @param {Job} job
 * @returns {Promise<Answer>}
 */
async function perform({ program, input, maxBytes }) {
  const stdin = Buffer.from(input);
  const stdout = Buffer.allocUnsafe(maxBytes);
  /** @type {number[]} */
  let stderr = [];
  let [read, written] = [0, 0];
  /** @type {{ callMain(args: string[]): number }} */
  const jq = await createJq({
    thisProgram: "jq",
    stdin: () => stdin[read++] ?? null,
    stdout(/** @type {number} */ byte) {
      // Throwing would only fail the write, and jq carries on after that.
      if (written === maxBytes) abandonJob({ tooLarge: true });
      stdout[written++] = byte;
    },
    stderr(/** @type {number} */ byte) {
      if (stderr.push(byte) > 2 * ERROR_BYTES) stderr = stderr.slice(ERROR_BYTES);
    },
    /**
     * The one hook that sees the module before the wrapper's `preRun` puts its streams in place of ours.
     * @this {{ preRun: unknown }}
     */
    monitorRunDependencies() {
      this.preRun = [];
    },
  });
  const complaint = () => Buffer.from(stderr).toString().trim();
  try {
    const status = jq.callMain(["--compact-output", "--monochrome-output", program, "/dev/stdin"]);
    if (status === 0) return { lines: stdout.toString("utf8", 0, written) };
    return { error: complaint() || `jq stopped with status ${status}` };
  } catch {
    return { error: complaint() || "jq ran out of memory or nested too deeply" };
  }
}

serveJobs(perform);
