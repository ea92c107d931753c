import type { Family } from "../action.ts";

export const messagingFamily: Family = () => ({ actions: [] });
