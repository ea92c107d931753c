import type { Family } from "../action.ts";

export const sqlFamily: Family = () => ({ actions: [] });
