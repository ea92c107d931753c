import { Changes, mountConsole } from "@waybill/console";
import { type Action, Catalogue } from "@waybill/executor";
import { mapValues } from "@waybill/protocol";
import {
  Api,
  bodyLimits,
  type Database,
  EgressPolicy,
  Gate,
  httpClient,
  type Listener,
  listen,
  type Platform,
  type ServiceName,
  type Settings,
  shedder,
  Tokens,
} from "@waybill/runtime";
import { mountProbes, mountServices } from "./api.ts";
import { Services } from "./services.ts";
import { closeStores, openStores } from "./stores.ts";
import { VERSION } from "./version.ts";
import { WorkflowFolder } from "./workflow-folder.ts";

const REQUEST_GRACE_MS = 2000;

export interface ServerOptions {
  services: ServiceName[];
  settings: Settings;
  platform: Platform;
  env: Record<string, string | undefined>;
  /** Besides the built-in ones. */
  actions?: Action[];
  ignoreTriggers?: boolean;
  /** Another installation's executor store, to take secrets from. */
  vaultStore?: Database;
  /** Opens no port. */
  portless?: boolean;
  /** The process is someone else's program, so its globals are left alone. */
  embedded?: boolean;
}

export interface Server {
  url: string;
  services: Services;
  /** The names of the workflows registered from the `workflows` folder. */
  workflows: string[];
  /** Finishes what is under way, stores it, and lets go of the port and the databases. */
  stop(): Promise<void>;
}

/** One process's services behind one port. */
export async function startServer({ services: names, ...options }: ServerOptions): Promise<Server> {
  const { settings, platform } = options;
  const { clock, log } = platform;
  const egress = new EgressPolicy(settings);
  const catalogue = await Catalogue.load(settings, options.actions);
  const stores = await openStores(names, "server", settings, platform);
  const http = httpClient(clock, egress);
  const changes = new Changes(clock);
  let listener: Listener | undefined;
  let stopping: Promise<void> | undefined;
  const services = new Services({
    ...options,
    stores: mapValues(stores, (db) => changes.watch(db)),
    http,
    egress,
    catalogue,
    publicUrl: () => settings.publicUrl ?? listener?.url ?? "",
  });

  const { orchestrator } = services;
  const folder =
    orchestrator && settings.workflows
      ? new WorkflowFolder(settings.workflows, orchestrator, settings, platform)
      : undefined;

  // The port stays open while actions finish, so that completions and heartbeats still land.
  const stop = async (): Promise<void> => {
    changes.close();
    await folder?.close();
    await services.stop();
    await listener?.close(REQUEST_GRACE_MS);
    await http.close();
    await closeStores(stores);
  };

  const openPort = async (): Promise<Listener> => {
    const gate = new Gate(new Tokens(Object.values(stores), platform), clock, settings);
    await gate.checkBindAddress();
    const api = new Api(gate, bodyLimits(settings), log);
    mountServices(api, services);
    mountConsole(api, { gate, clock, changes, version: VERSION, services: names });
    mountProbes(api, stores, platform, () => stopping !== undefined);
    const shed = shedder(Object.values(stores), settings.maxBacklog, platform);
    return listen(api, settings.host, settings.port ?? (orchestrator ? 4400 : 4401), clock, {
      shed,
      embedded: options.embedded,
    });
  };

  try {
    if (!options.portless) listener = await openPort();
    const workflows = (await folder?.open()) ?? [];
    await services.start();
    listener?.open();
    return { url: listener?.url ?? "", services, workflows, stop: () => (stopping ??= stop()) };
  } catch (error) {
    await stop();
    throw error;
  }
}
