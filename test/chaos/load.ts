import { command } from "../support/envelopes.ts";
import { insist } from "./calls.ts";

const IN_FLIGHT = 48;
const COMMANDS_PER_EXECUTION = 50;

export const WORKFLOW = {
  name: "chaos",
  steps: [
    { id: "first", action: "core.echo", with: { n: "${{ inputs.n }}" } },
    { id: "slow", action: "core.sleep", with: { ms: 200 } },
    { id: "nap", needs: ["first"], sleep: "300ms" },
    { id: "last", needs: ["slow", "nap"], action: "core.echo", with: "${{ steps.first.output.n + 1 }}" },
  ],
};

/** What the clients were told, to be audited against what is there at the end. */
export class Load {
  /** Command id to `{runId, input, action, told}`, where `told` holds every ending that a reply named. */
  commands = new Map();
  /** Execution id to its input. */
  executions = new Map();

  constructor(cluster) {
    this.cluster = cluster;
  }

  /** Sends the commands numbered `from` up to `to`. `onHalfway` is called once, in the thick of it. */
  async send(from, to, onHalfway) {
    let next = from;
    const client = async () => {
      while (next < to) {
        const n = next++;
        if (n === (from + to) >> 1) onHalfway();
        await this.#command(n);
        if (n % COMMANDS_PER_EXECUTION === 0) await this.#execution(n);
      }
    };
    await Promise.all(Array.from({ length: IN_FLIGHT }, client));
  }

  async #command(n) {
    const { executors, outside } = this.cluster;
    const [action, input] =
      n % 20 === 0
        ? ["core.external", { heartbeatTimeout: 0 }]
        : n % 10 === 1
          ? ["http.post", { url: `${outside.url}/effect`, body: `command-${n}` }]
          : n % 10 === 2
            ? ["core.sleep", { ms: 250 }]
            : ["core.echo", { n }];
    const envelope = command(action, input, { id: `command-${n}` });
    const prefer = action === "core.sleep" ? "respond-async" : "wait=1";
    const { status, body } = await insist(
      executors,
      "POST",
      `/actions/${envelope.target}/execute`,
      envelope,
      { prefer },
    );
    if (status >= 300) throw new Error(`Command ${n} was refused: ${JSON.stringify(body)}`);
    const told = new Set(status === 200 ? [body.status] : []);
    this.commands.set(envelope.id, { runId: body.runId, action, input, told });
    if (action !== "core.external") return;

    // A completion and a cancel race, usually on different replicas.
    const path = `/api/v1/orchestrator/runs/${body.runId}`;
    const reports = [
      insist(executors, "POST", `${path}/completion`, { status: "succeeded", result: input }),
      insist(executors, "POST", `${path}/cancel`),
    ];
    for (const reply of await Promise.all(reports))
      told.add(String(reply.body.runStatus ?? reply.body.status).toLowerCase());
  }

  async #execution(n) {
    const request = { input: { n }, idempotencyKey: `execution-${n}` };
    const { status, body } = await insist(
      this.cluster.orchestrators,
      "POST",
      "/api/v1/workflows/chaos/executions",
      request,
    );
    if (status >= 300) throw new Error(`Execution ${n} was refused: ${JSON.stringify(body)}`);
    this.executions.set(body.id, n);
  }
}
