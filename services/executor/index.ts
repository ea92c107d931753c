export { type Action, type ActionContext, defineAction } from "./actions/action.ts";
export { Catalogue } from "./actions/catalogue.ts";
export { executorRoutes } from "./api/routes.ts";
export { Executor } from "./executor.ts";
export { executorSchema } from "./store/migrations.ts";
