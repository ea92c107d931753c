export { actionPage } from "./action-reference.ts";
export { describeApi } from "./host/api.ts";
export { type Server, type ServerOptions, startServer } from "./host/server.ts";
export { Services } from "./host/services.ts";
export { BOTH_SERVICES, closeStores, openStores, SCHEMAS, type Stores } from "./host/stores.ts";
export { timelineLine } from "./timeline.ts";
