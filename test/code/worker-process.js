// A worker for the tests that kill or freeze one. Each step tells the test's server, which may hold it.
import { defineWorkflow, Waybill } from "../../dist/index.js";

const { url, embedded, witness, name } = JSON.parse(process.argv[2]);

const tell = async (step) =>
  (await fetch(`${witness}/${step}/${name}`)).text().then(() => `${step} by ${name}`);

const workflows = [
  defineWorkflow({ name: "parallel" }, async ({ step }) => {
    const first = await step.run("first", () => tell("first"));
    const both = await Promise.all(["quick", "slow"].map((each) => step.run(each, () => tell(each))));
    return [first, ...both, await step.run("last", () => tell("last"))];
  }),
  defineWorkflow({ name: "poison" }, ({ step }) =>
    step.run({ name: "kill", retry: { max: 3 } }, () =>
      tell("kill").then(() => process.kill(process.pid, "SIGKILL")),
    ),
  ),
  defineWorkflow({ name: "bystander" }, ({ step }) => step.run("wait", () => tell("wait"))),
];

const waybill = embedded ? await Waybill.embedded(embedded) : await Waybill.connect({ url });
await waybill.startWorker({ workflows, name, onError: () => {} });
console.log("ready");
