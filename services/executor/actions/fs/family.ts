import type { Family } from "../action.ts";

export const fsFamily: Family = () => ({ actions: [] });
