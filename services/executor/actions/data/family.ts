import type { Family } from "../action.ts";
import { ChildPool } from "../children/pool.ts";
import { ASSERT_ACTIONS } from "./assert.ts";
import { CRYPTO_ACTIONS } from "./crypto.ts";
import { type JqPool, jqAction } from "./jq.ts";

const JQ_CHILD = new URL("./jq-child.js", import.meta.url);

export const dataFamily: Family = () => {
  const pool: JqPool = new ChildPool("the filter", JQ_CHILD);
  return { actions: [...CRYPTO_ACTIONS, ...ASSERT_ACTIONS, jqAction(pool)], close: () => pool.close() };
};
