// waybill run examples/code/trial.ts --input '{"account": "acme", "length": "2s"}'
import { defineWorkflow, StepError } from "waybill";
import { z } from "zod";

// core.log and the plain functions stand in for your own services, so that this runs offline.
const Account = z.object({ account: z.string().min(1) });

export const provision = defineWorkflow({ name: "provision", input: Account }, async ({ input, step }) => {
  const [database, bucket] = await Promise.all([
    step.run("create-database", () => `db-${input.account}`),
    step.run({ name: "create-bucket", retry: { max: 5 }, timeout: "30s" }, () => `files-${input.account}`),
  ]);
  return { database, bucket };
});

export default defineWorkflow(
  {
    name: "trial",
    description: "Sets up a trial, waits for a payment, and asks sales before it closes the account.",
    input: Account.extend({ length: z.string().default("30d") }),
  },
  async ({ input: { account, length }, step }) => {
    const resources = await step.runWorkflow(provision, { account });
    await step.action("welcome", "core.log", { message: `The trial of ${account} has begun` });

    for (;;) {
      const payment = await step
        .waitForSignal<{ plan: string }>("paid", { timeout: length })
        .catch(ifTimeout);
      if (payment) return { plan: payment.plan, resources };

      const { choice } = await step.task("review", {
        title: `The trial of ${account} has run out. Extend it?`,
        options: ["extend", "close"],
        remindAfter: "1d",
        timeout: "3d",
        fallback: "close",
      });
      if (choice === "close") break;
    }
    await step.action("goodbye", "core.log", { message: `Closing ${account}`, data: resources });
    return { plan: null, resources };
  },
);

function ifTimeout(error: unknown): undefined {
  if (error instanceof StepError && error.code === "TIMEOUT") return undefined;
  throw error;
}
