import { SCHEMAS } from "@waybill/host";
import { defaultSettings, openSqliteInMemory, sql } from "@waybill/runtime";
import { audit } from "./audit.ts";
import { workAudit } from "./code-audit.ts";
import { Network } from "./network.ts";
import { addOutsiders, persistentClient } from "./outsiders.ts";
import { partners } from "./partners.ts";
import { SimulatedProcess } from "./process.ts";
import { seeded } from "./random.ts";
import { EPOCH, VirtualTime } from "./virtual-time.ts";
import { Witness } from "./witness.ts";

const FAULTY_MS = 10_000;
const PATIENCE_MS = 3_000_000;
/** Sabotage often leaves something stuck, and waiting that out takes long. */
const SABOTAGED_PATIENCE_MS = 60_000;

const BOTH = ["executor", "orchestrator"];
const TOPOLOGIES = [
  { shared: false, layout: [BOTH] },
  { shared: false, layout: [["executor"], ["orchestrator"]] },
  { shared: true, layout: [BOTH, BOTH] },
  { shared: true, layout: [["executor"], ["executor"], ["orchestrator"], ["orchestrator"]] },
];

/** The highest chance of each fault at each point where it can strike. A seed takes a part of each, or none. */
const FAULT_RATES = {
  commit: 0.1,
  crash: 0.05,
  freeze: 0.05,
  drop: 0.2,
  duplicate: 0.3,
  delay: 0.3,
  refuse: 0.8,
  killWorker: 0.08,
  freezeWorker: 0.15,
  stopWorker: 0.08,
};

const SETTINGS = {
  ...defaultSettings(),
  eventEndpoint: "http://upstream/events",
  maxAttempts: 300,
  lease: 2400,
  reaskAfter: 2000,
  deliveryTimeout: 3000,
  heartbeatGraceMs: 100,
  outboxRetryInitialMs: 200,
  outboxRetryMaxMs: 1000,
  outboxRetryMaxAttempts: 3,
};

/** For every fourth seed. With no Slack to reach, an announcement fails, which must change nothing. */
const GUARDED = {
  actionLimits: [{ actions: "sim.*", concurrency: 3, rate: 20, shared: true }],
  escalationChannel: "#operations",
};

const openWork = {
  executor: sql(`
    SELECT run_id AS id, status FROM orchestrator_runs WHERE status = 'RUNNING'
    UNION ALL SELECT id, status FROM orchestrator_outbox WHERE status IN ('pending', 'dead')`),
  orchestrator: sql(`
    SELECT id, status FROM executions WHERE ended_at IS NULL
    UNION ALL SELECT id, status FROM outbox WHERE status IN ('pending', 'dead')`),
};

/**
 * Runs one seed and returns what it found. `sabotage` rewrites SQL, to show that the checks can fail;
 * `trace` hears of everything that happens.
 */
export async function simulate(seed, { sabotage, trace, faulty = true, workload }) {
  const world = await createWorld(seed, { sabotage, trace, faulty });
  const { time, witness, stores } = world;
  try {
    const settled = await time.drive(play(world, workload));
    const found = settled ? await audit(world) : { runs: [], states: [] };
    return { ...found, violations: witness.violations, struck: world.faults.struck };
  } finally {
    for (const process of world.processes) process.clock.alive = false;
    await time.drive(Promise.all(Object.values(stores).map((store) => store.close())));
  }
}

async function createWorld(seed, { sabotage, trace, faulty }) {
  const time = new VirtualTime();
  const random = seeded(seed);
  const rates = Object.fromEntries(
    Object.entries(FAULT_RATES).map(([fault, rate]) => [
      fault,
      random.chance(0.7) ? rate * random.next() : 0,
    ]),
  );
  const rewritten = new Map();
  let ids = 0;
  const world = {
    ...random.pick(TOPOLOGIES),
    seed,
    time,
    random,
    patienceMs: sabotage ? SABOTAGED_PATIENCE_MS : PATIENCE_MS,
    lives: 0,
    processes: [],
    clients: 0,
    witness: new Witness(),
    stores: {},
    newId: () => `00000000-0000-7000-8000-${String(++ids).padStart(12, "0")}`,
    note: (text) =>
      trace?.(`${String(time.now() - EPOCH).padStart(7)} ${typeof text === "string" ? text : text()}`),
    settingsFor: (roles) => ({
      ...SETTINGS,
      ...(seed % 4 === 1 && GUARDED),
      ...(roles.length === 1 && { executorUrl: "http://executor", orchestratorUrl: "http://orchestrator" }),
    }),
    sabotage(statement) {
      if (sabotage && !rewritten.has(statement)) rewritten.set(statement, { text: sabotage(statement.text) });
      return rewritten.get(statement) ?? statement;
    },
    faults: {
      struck: 0,
      strike(fault) {
        const strikes = faulty && time.now() < EPOCH + FAULTY_MS && random.chance(rates[fault]);
        world.faults.struck += Number(strikes);
        return strikes;
      },
    },
    /** Something that an outsider does, and that must be over before the audit. */
    spawn(work) {
      world.clients++;
      work.catch((error) => world.witness.violation(error.stack)).finally(() => world.clients--);
    },
  };
  for (const [service, schema] of Object.entries(SCHEMAS)) {
    const migrations = schema.migrations.map((script) => sabotage?.(script) ?? script);
    world.stores[service] = await openSqliteInMemory({ ...schema, migrations }, time);
  }
  world.network = new Network(world);
  world.call = persistentClient(world);
  addOutsiders(world);
  return world;
}

/** Whether everything came to an end once the faults had stopped. An operator redrives what is dead. */
async function play(world, workload) {
  const { time, stores, witness } = world;
  for (const roles of world.layout) void new SimulatedProcess(world, roles).boot();
  const everySecond = workload(world);
  const auditWork = workAudit(world);
  const owedToPartners = [0, 4].includes(world.seed % 7) ? partners(world) : undefined;
  for (;;) {
    await time.sleep(1000);
    await everySecond();
    await auditWork();
    const open = (await owedToPartners?.()) ?? [];
    for (const service of BOTH) {
      const rows = await stores[service].read(openWork[service]({}));
      open.push(...rows);
      if (rows.some(({ status }) => status === "dead"))
        world.spawn(world.call("POST", `http://${service}/api/v1/outbox/redrive`));
    }
    if (witness.violations.length > 0) return false;
    if (open.length === 0 && world.clients === 0) return true;
    if (time.now() > EPOCH + world.patienceMs) {
      witness.violation(`never ended: ${JSON.stringify(open)}, and ${world.clients} clients still wait`);
      return false;
    }
  }
}
