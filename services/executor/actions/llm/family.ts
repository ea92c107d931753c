import type { Family } from "../action.ts";

export const llmFamily: Family = () => ({ actions: [] });
