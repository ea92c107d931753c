import type { Family } from "../action.ts";

export const processFamily: Family = () => ({ actions: [] });
