import { Catalogue, executorRoutes } from "@waybill/executor";
import { Services } from "@waybill/host";
import { orchestratorRoutes } from "@waybill/orchestrator";
import { isStoreUnavailable, outboxRoutes } from "@waybill/runtime";
import { Registry } from "prom-client";
import { simulatedActions } from "./actions.ts";
import { faultyDatabase } from "./database.ts";
import { ProcessClock } from "./process-clock.ts";

/** One life of a process: the real services, on a clock that stops for good when it crashes. */
export class SimulatedProcess {
  ready = false;
  listeners = [];
  routes = [];

  constructor(world, roles) {
    const { time, random } = world;
    const skew = world.shared ? random.between(-100, 100) : 0;
    this.world = world;
    this.roles = roles;
    this.name = `${roles.join("+")}#${++world.lives}`;
    this.clock = new ProcessClock(time, skew);
  }

  get alive() {
    return this.clock.alive;
  }

  sleep = (ms) => new Promise((resolve) => this.clock.after(ms, resolve));

  async boot() {
    const { world } = this;
    world.processes.push(this);
    const services = new Services({
      stores: Object.fromEntries(this.roles.map((role) => [role, faultyDatabase(world, this, role)])),
      settings: world.settingsFor(this.roles),
      platform: {
        clock: this.clock,
        newId: world.newId,
        random: world.random.next,
        log: this.#logger(),
        metrics: new Registry(),
      },
      http: world.network.clientFor(this.clock),
      env: {},
      publicUrl: () => "http://executor",
      catalogue: await Catalogue.load(world.settingsFor(this.roles), simulatedActions(world, this.name)),
    });
    const mount = (routes, service) => (service ? routes.map((route) => ({ route, service })) : []);
    this.routes = [
      ...mount(executorRoutes, services.executor),
      ...mount(orchestratorRoutes, services.orchestrator),
      ...mount(outboxRoutes, services.deliveries),
    ];
    try {
      await services.start();
      this.ready = true;
    } catch (error) {
      if (!isStoreUnavailable(error)) throw error;
      this.crash();
    }
  }

  /** Nothing of it runs again, and a new one takes its place after a while. */
  crash() {
    if (!this.alive) return;
    const { world } = this;
    this.clock.alive = false;
    world.note(`${this.name} crashes`);
    world.processes = world.processes.filter((other) => other !== this);
    world.time.after(
      world.random.between(5, 2500),
      () => void new SimulatedProcess(world, this.roles).boot(),
    );
  }

  /** As SIGSTOP does, usually for longer than a lease. */
  freeze() {
    this.clock.freeze(this.world.random.between(500, 5000));
    this.world.note(`${this.name} freezes`);
  }

  /** An error that no injected fault explains is a finding. */
  #logger() {
    const write = (level) => (fields, message) => {
      this.world.note(() => `${this.name} ${level}: ${message ?? fields} ${JSON.stringify(fields)}`);
      const { err } = fields;
      if (level === "error" && err && !isStoreUnavailable(err))
        this.world.witness.violation(`${message}: ${err.stack}`);
    };
    const logger = { child: () => logger, isLevelEnabled: () => false };
    for (const level of ["debug", "info", "warn", "error"]) logger[level] = write(level);
    return logger;
  }
}
