import { command } from "../support/envelopes.ts";
import { insist } from "./calls.ts";

const IN_FLIGHT = 48;

/** One execution starts for `every` so many commands. `tally` is the function in `workflows/`. */
const WORKFLOWS = {
  chaos: { every: 50, actions: 3, outputFor: (n) => n + 1 },
  tally: { every: 20, actions: 1, outputFor: (n) => (n + 1) * 5 + 1 },
};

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
  /** Execution id to `{workflow, actions, expected}`: how many actions it calls, and its right output. */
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
        for (const [workflow, { every }] of Object.entries(WORKFLOWS))
          if (n % every === 0) await this.#execution(workflow, n);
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

  async #execution(workflow, n) {
    const request = { input: { n }, idempotencyKey: `${workflow}-${n}` };
    const { status, body } = await insist(
      this.cluster.orchestrators,
      "POST",
      `/api/v1/workflows/${workflow}/executions`,
      request,
    );
    if (status >= 300) throw new Error(`Execution ${n} of ${workflow} was refused: ${JSON.stringify(body)}`);
    const { actions, outputFor } = WORKFLOWS[workflow];
    this.executions.set(body.id, { workflow, actions, expected: outputFor(n) });
  }
}
