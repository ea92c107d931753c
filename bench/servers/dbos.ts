import { count, type Input, serveWorkflow } from "./counting.ts";

/** The part of the SDK that is used here. Its own types are absent until the peers are installed. */
interface Sdk {
  setConfig(config: object): void;
  launch(): Promise<void>;
  registerWorkflow<Run>(run: Run, config: { name: string }): Run;
  runStep(work: () => Promise<number>, config: { name: string }): Promise<number>;
}

const SDK = "@dbos-inc/dbos-sdk";
const { DBOS }: { DBOS: Sdk } = await import(SDK);

const workflow = DBOS.registerWorkflow(
  (input: Input) => count(input, (name, work) => DBOS.runStep(work, { name })),
  { name: "count" },
);

DBOS.setConfig({
  name: "bench",
  systemDatabaseUrl: process.env.DATABASE_URL,
  enableOTLP: false,
  logLevel: "warn",
});
await DBOS.launch();
serveWorkflow((input) => workflow(input));
