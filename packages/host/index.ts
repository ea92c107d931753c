export { describeApi } from "./api.ts";
export { type Embedded, embed } from "./embedded.ts";
export { type LocalApi, localApi } from "./local.ts";
export { type Server, type ServerOptions, startServer } from "./server.ts";
export { Services } from "./services.ts";
export { BOTH_SERVICES, closeStores, openStores, SCHEMAS, type Stores } from "./stores.ts";
export { VERSION } from "./version.ts";
export * from "./workflow-files.ts";
