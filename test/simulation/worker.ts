import { parseJson } from "@waybill/protocol";
import { sleep } from "@waybill/runtime";
import { ROUTES } from "../../packages/sdk/client/generated.ts";
import { clientOn, targetOf } from "../../packages/sdk/client/transport.ts";
import { ApiError } from "../../packages/sdk/errors.ts";
import { Catalogue } from "../../packages/sdk/worker/catalogue.ts";
import { WorkerLoop } from "../../packages/sdk/worker/worker.ts";
import { workflowOf } from "./functions.ts";
import { ProcessClock } from "./process-clock.ts";

/** One life of a worker: the real loop, over the faulty network. When it ends, another takes its place. */
export class SimulatedWorker {
  #programs;
  #http;
  #loop;
  #requests = 0;

  constructor(world, programs) {
    this.world = world;
    this.id = `worker-${++world.lives}`;
    this.clock = new ProcessClock(world.time, world.random.between(-100, 100));
    this.#programs = programs;
    this.#http = world.network.clientFor(this.clock);
  }

  async boot() {
    const { world, id, clock } = this;
    const { random, witness } = world;
    const workflows = this.#programs.map((program) => workflowOf(program, this));
    const onError = (error) => {
      if (error instanceof ApiError ? !error.transient : !/did not answer/.test(error.message))
        witness.violation(`${id} met ${error.stack}`);
    };
    const insist = async (act) => {
      for (; ; await sleep(clock, 200)) {
        try {
          return await act();
        } catch (error) {
          onError(error);
        }
      }
    };
    this.#loop = new WorkerLoop({
      id,
      name: id,
      clock,
      onError,
      embedded: false,
      transport: this.#transport,
      random: random.next,
      catalogue: await insist(() => Catalogue.register(clientOn(this.#transport), workflows)),
      concurrency: random.pick([1, 2, 10]),
      lingerMs: random.pick([0, 250, 2000]),
    });
    await insist(() => this.#loop.start());
  }

  /** Called wherever a fault would hurt. */
  tempt() {
    const { world, id, clock } = this;
    const { faults, random } = world;
    if (faults.strike("killWorker")) this.#end("is killed");
    else if (faults.strike("freezeWorker")) {
      world.note(`${id} freezes`);
      clock.freeze(random.between(500, 7000));
    } else if (faults.strike("stopWorker")) {
      world.note(`${id} is told to stop`);
      world.witness.code.leaving.add(id);
      clock.soon(() => this.#loop.stop(random.pick([0, 400, 5000])).then(() => this.#end("has stopped")));
    }
  }

  #end(how) {
    const { world, clock } = this;
    if (!clock.alive) return;
    clock.alive = false;
    world.note(`${this.id} ${how}`);
    world.time.after(
      world.random.between(5, 2500),
      () => void new SimulatedWorker(world, this.#programs).boot(),
    );
  }

  /** Each request has a caller of its own, so the history says which one wrote an entry. */
  #transport = async (request) => {
    const { operation, body, signal } = request;
    const caller = `${this.id}/${++this.#requests}`;
    if (operation === "checkpointWorker") {
      this.world.witness.code.checkpoints.set(caller, parseJson(body).checkpoints);
      this.tempt();
    }
    const url = new URL(targetOf(request), "http://orchestrator");
    const headers = { ...request.headers, caller };
    const { status, body: bytes } = await this.#http
      .send({ url, method: ROUTES[operation].method, headers, body, signal })
      .catch((cause) => {
        signal?.throwIfAborted();
        throw new ApiError({ status: 0, code: "UNREACHABLE", detail: cause.message });
      });
    const reply = parseJson(bytes.toString());
    if (status >= 300) throw new ApiError({ ...reply, status });
    for (const { executionId, fence } of reply.assignments ?? []) {
      this.world.witness.code.received.add(`${executionId} ${fence}`);
      this.tempt();
    }
    return reply;
  };
}
