// The handlers that Restate calls, over HTTP/2 so that it can use its faster, bidirectional protocol.
import { createServer, type Http2ServerRequest, type Http2ServerResponse } from "node:http2";
import type { CommandEnvelope } from "../../protocol/index.ts";
import { count, type Input, STEPS } from "./counting.ts";

/** The part of the SDK that is used here. Its own types are absent until the peers are installed. */
interface Sdk {
  service(definition: { name: string; handlers: object }): object;
  createEndpointHandler(options: {
    services: object[];
  }): (request: Http2ServerRequest, response: Http2ServerResponse) => void;
}

// The SDK needs this, and Node 20 lacks it.
if (!("withResolvers" in Promise)) {
  Object.assign(Promise, {
    withResolvers() {
      let resolve: unknown;
      let reject: unknown;
      const promise = new Promise((...settlers) => {
        [resolve, reject] = settlers;
      });
      return { promise, resolve, reject };
    },
  });
}

const SDK = "@restatedev/restate-sdk";
const restate: Sdk = await import(SDK);

const core = restate.service({
  name: "core",
  handlers: { echo: async (_context: unknown, command: CommandEnvelope) => command.parameters.input },
});

interface Context {
  run(name: string, work: () => Promise<number>): Promise<number>;
  serviceClient(service: { name: string }): { echo(input: Input): Promise<Input> };
}

const code = restate.service({
  name: "code",
  handlers: {
    count: (context: Context, input: Input) => count(input, (name, work) => context.run(name, work)),
  },
});

const action = restate.service({
  name: "action",
  handlers: { echo: async (_context: unknown, input: Input) => input },
});

const workflow = restate.service({
  name: "workflow",
  handlers: {
    async chain(context: Context, input: Input) {
      let output = input;
      for (let n = 0; n < STEPS; n++) output = await context.serviceClient({ name: "action" }).echo(output);
      return output;
    },
  },
});

createServer(restate.createEndpointHandler({ services: [core, code, action, workflow] })).listen(
  Number(process.argv[2]),
  "127.0.0.1",
);
