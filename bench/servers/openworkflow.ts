import { EventEmitter, once } from "node:events";
import { count, type Input, serveWorkflow } from "./counting.ts";

/** The parts of the SDK that are used here. Its own types are absent until the peers are installed. */
interface Context {
  input: Input;
  step: { run(config: { name: string }, work: () => Promise<number>): Promise<number> };
}
interface Client {
  defineWorkflow(
    spec: { name: string },
    run: (context: Context) => Promise<number>,
  ): { run(input: Input): Promise<{ resultPollIntervalMs: number; result(): Promise<unknown> }> };
  newWorker(options: { concurrency: number }): { start(): Promise<void> };
}
interface Backends {
  connect(url: string): Promise<unknown>;
}

const SDK = "openworkflow";
const { OpenWorkflow }: { OpenWorkflow: new (options: { backend: unknown }) => Client } = await import(SDK);
const { BackendPostgres }: { BackendPostgres: Backends } = await import(`${SDK}/postgres`);

const { DATABASE_URL = "", CONCURRENCY } = process.env;
const client = new OpenWorkflow({ backend: await BackendPostgres.connect(DATABASE_URL) });
const returns = new EventEmitter();

const workflow = client.defineWorkflow({ name: "count" }, async ({ input, step }) => {
  const total = await count(input, (name, work) => step.run({ name }, work));
  returns.emit(String(input.serial));
  return total;
});

await client.newWorker({ concurrency: Number(CONCURRENCY) }).start();

// `result()` polls once a second, which would be all that is measured, and polling fast would load the
// database. So it is asked only once the function has returned.
serveWorkflow(async (input) => {
  const [handle] = await Promise.all([workflow.run(input), once(returns, String(input.serial))]);
  handle.resultPollIntervalMs = 2;
  return handle.result();
});
