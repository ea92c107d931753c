import { executorSchema } from "@waybill/executor";
import { orchestratorSchema } from "@waybill/orchestrator";
import {
  type Database,
  openPostgres,
  openSqlite,
  type Platform,
  type ServiceName,
  type Settings,
  type StoreSchema,
} from "@waybill/runtime";

export const SCHEMAS: Record<ServiceName, StoreSchema> = {
  executor: executorSchema,
  orchestrator: orchestratorSchema,
};
export const BOTH_SERVICES: ServiceName[] = ["executor", "orchestrator"];

/** The database of each service that the process hosts. */
export type Stores = Partial<Record<ServiceName, Database>>;

export async function openStores(
  services: ServiceName[],
  role: "server" | "tool",
  settings: Settings,
  platform: Platform,
): Promise<Stores> {
  const stores: Stores = {};
  try {
    const { data: folder, databaseUrl: url, databaseConnections: connections, lease: leaseMs } = settings;
    for (const name of services) {
      stores[name] = url
        ? await openPostgres(SCHEMAS[name], { url, connections, leaseMs }, platform)
        : await openSqlite(SCHEMAS[name], { folder, role }, platform.clock);
    }
    return stores;
  } catch (error) {
    await closeStores(stores);
    throw error;
  }
}

export async function closeStores(stores: Stores): Promise<void> {
  await Promise.all(Object.values(stores).map((db) => db.close()));
}
