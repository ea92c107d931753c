// The workflow of the `code` workload, and the front that the libraries with no server of their own are given.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

export const STEPS = 10;

export interface Input {
  serial: number;
}

/** Each step adds one to what the last returned, so the result shows a step that was lost or repeated. */
export async function count(
  { serial }: Input,
  step: (name: string, work: () => Promise<number>) => Promise<number>,
): Promise<number> {
  let total = serial;
  for (let n = 0; n < STEPS; n++) total = await step(`s${n}`, async () => total + 1);
  return total;
}

/** A POST runs one workflow to its end and gets the result. A GET says that the program is ready. */
export function serveWorkflow<Body = Input>(run: (input: Body) => Promise<unknown>): void {
  createServer(async (request, response) => {
    try {
      response.end(request.method === "GET" ? "" : JSON.stringify(await run((await json(request)) as Body)));
    } catch (error) {
      response.writeHead(500).end(String(error));
    }
  }).listen(Number(process.argv[2]), "127.0.0.1");
  // Node writes a CPU profile only when it exits in good order.
  process.on("SIGTERM", () => process.exit());
}
