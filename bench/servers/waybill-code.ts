// A program that uses the built SDK: a worker for the server at WAYBILL_URL, or else all of Waybill embedded.
import type * as Sdk from "../../packages/sdk/index.ts";
import { count, type Input, serveWorkflow } from "./counting.ts";

const { SDK_URL = "", WAYBILL_URL: url, DATABASE_URL: databaseUrl } = process.env;
const { Waybill, defineWorkflow }: typeof Sdk = await import(SDK_URL);

const workflow = defineWorkflow<Input, Promise<number>>({ name: "count" }, ({ input, step }) =>
  count(input, (name, work) => step.run(name, work)),
);

const waybill = await (url ? Waybill.connect({ url }) : Waybill.embedded({ databaseUrl }));
await waybill.startWorker({ workflows: [workflow] });
serveWorkflow(async (input) => (await waybill.start(workflow, input)).result());
