export { Changes } from "./changes/changes.ts";
export { mountConsole } from "./mount.ts";
export { consoleRoutes } from "./routes.ts";
