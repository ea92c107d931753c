import { localApi, SCHEMAS, Services } from "@waybill/host";
import type { Orchestrator } from "@waybill/orchestrator";
import { describeThrown, formatDuration, type JsonObject, MAX_DURATION_MS } from "@waybill/protocol";
import {
  EgressPolicy,
  type HttpClient,
  openSqliteInMemory,
  type Settings,
  settingsFrom,
  silentLogger,
  sql,
  systemPlatform,
} from "@waybill/runtime";
import { localTransport } from "../client/local.ts";
import type { Transport } from "../client/transport.ts";
import { Family } from "../family.ts";
import { Waybill } from "../waybill.ts";
import { storable, UNLIMITED } from "../workflows/storable.ts";
import { mockedCatalogue } from "./actions.ts";
import { answering } from "./answers.ts";
import { TestError } from "./errors.ts";
import { staged } from "./functions.ts";
import type { TestOptions } from "./options.ts";
import { Stage } from "./stage.ts";
import { VirtualClock } from "./virtual-clock.ts";

const SETTABLE = /^(actions|actionModules|max[A-Z]\w+)$/;
const FOR_EVER = formatDuration(MAX_DURATION_MS);

/** Never used. They turn the messaging actions on, and with that the checks of their inputs. */
const MESSAGING = { smtpUrl: "smtp://mail.invalid", mailFrom: "test@mail.invalid", slackToken: "never-sent" };

const nextWake = sql<{ now: number; never: number }, { wakeAt: number }>(
  "SELECT wake_at FROM waits WHERE wake_at > :now AND wake_at < :never ORDER BY wake_at LIMIT 1",
);

const NO_NETWORK: HttpClient = {
  send: ({ url }) => Promise.reject(new Error(`A test sends no request, so none to ${url.origin}`)),
  close: async () => {},
};

/** The real services and workers, with nothing around them but memory and a virtual clock. */
export interface World {
  clock: VirtualClock;
  stage: Stage;
  settings: Settings;
  orchestrator: Orchestrator;
  waybill: Waybill;
  transport: Transport;
  family: Family;
  /** When the next timer of any execution is due. */
  nextWakeAt(): Promise<number>;
  close(): Promise<void>;
}

export async function openWorld(options: TestOptions): Promise<World> {
  const { now = new Date(), secrets = {}, env = {} } = options;
  const startedAt = new Date(now).getTime();
  if (Number.isNaN(startedAt)) throw new TypeError(`"now" is not a time: ${now}`);
  const settings = settingsOf(options.settings ?? {});
  const clock = new VirtualClock(startedAt);
  const stage = new Stage(clock);
  stage.mock(options);

  const catalogue = await mockedCatalogue(settings, stage, () => waybill.api);
  const stores = {
    executor: await openSqliteInMemory(SCHEMAS.executor, clock),
    orchestrator: await openSqliteInMemory(SCHEMAS.orchestrator, clock),
  };
  const services = new Services({
    stores,
    settings,
    catalogue,
    env,
    http: NO_NETWORK,
    ignoreTriggers: true,
    platform: { ...systemPlatform(silentLogger()), clock },
    egress: new EgressPolicy(settings),
    publicUrl: () => "http://waybill.invalid",
  });
  const { orchestrator, executor } = services;
  if (!orchestrator || !executor) throw new Error("Both services have a store, so both exist.");
  executor.vault.read = async (_tenant, name) =>
    new Map(Object.entries(secrets)).get(name) ?? `secret-${name}`;

  const transport = localTransport(localApi(services, settings), undefined);
  const onError = (cause: unknown): void =>
    void stage.faults.push(new TestError("INVALID_WORKFLOW", describeThrown(cause), { cause }));
  const waybill: Waybill = new Waybill({
    transport,
    clock,
    punctual: clock.punctual,
    embedded: true,
    url: undefined,
    warn: onError,
    close: async () => {},
  });
  // With no lingering, a function is in memory only while it has something to do.
  const family = new Family(waybill, {
    name: "test",
    concurrency: 100_000,
    linger: 0,
    onError,
    adapt: (workflow) => staged(workflow, stage),
  });
  orchestrator.onEntry(answering(waybill.api, stage));
  await services.start();

  return {
    clock,
    stage,
    settings,
    orchestrator,
    waybill,
    transport,
    family,
    async nextWakeAt() {
      const range = { now: clock.now(), never: startedAt + MAX_DURATION_MS };
      return (await stores.orchestrator.read(nextWake(range)))[0]?.wakeAt ?? Infinity;
    },
    // Everything that the services do begins with the clock, so stopping it ends them as a crash would.
    async close() {
      await Promise.all([stores.executor.close(), stores.orchestrator.close(), catalogue.close()]);
      clock.stop();
    },
  };
}

/** Nothing crashes in a test, so no lease may lapse in a jump, no command is asked about, and nothing is pruned. */
function settingsOf(given: Record<string, unknown>): Settings {
  const stray = Object.keys(given).find((name) => !SETTABLE.test(name));
  if (stray)
    throw new TypeError(`A test has no setting "${stray}", only actions, actionModules and the max… limits.`);
  const written = storable(given, "The settings", UNLIMITED) as JsonObject;
  return settingsFrom({
    ...written,
    ...MESSAGING,
    allowEnv: ["*"],
    lease: FOR_EVER,
    reaskAfter: FOR_EVER,
    retention: FOR_EVER,
  });
}
