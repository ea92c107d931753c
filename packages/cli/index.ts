export { timelineLine } from "./timeline.ts";
