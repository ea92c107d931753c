import { executorSchema } from "@waybill/executor";
import { orchestratorSchema } from "@waybill/orchestrator";
import {
  type Clock,
  type Database,
  openSqlite,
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
  clock: Clock,
): Promise<Stores> {
  const stores: Stores = {};
  try {
    for (const name of services)
      stores[name] = await openSqlite(SCHEMAS[name], { folder: settings.data, role }, clock);
    return stores;
  } catch (error) {
    await closeStores(stores);
    throw error;
  }
}

export async function closeStores(stores: Stores): Promise<void> {
  await Promise.all(Object.values(stores).map((db) => db.close()));
}
