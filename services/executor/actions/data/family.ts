import type { Family } from "../action.ts";

export const dataFamily: Family = () => ({ actions: [] });
