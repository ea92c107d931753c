export { type Action, type ActionContext, defineAction } from "./actions/action.ts";
export { Catalogue } from "./actions/catalogue.ts";
export { type ActionDescription, describeAction } from "./actions/descriptions.ts";
export { Actions } from "./actions/listing.ts";
export { executorRoutes } from "./api/routes.ts";
export { Executor } from "./executor.ts";
export { Vault } from "./secrets/vault.ts";
export { executorSchema } from "./store/migrations/index.ts";
export { RunTraces } from "./traces/run-traces.ts";
