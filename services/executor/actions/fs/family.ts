import type { Family } from "../action.ts";
import { list, read, stat } from "./reading.ts";
import { copy, move } from "./transfer.ts";
import { append, remove, write } from "./writing.ts";

export const fsFamily: Family = (settings) => ({
  actions: [read, write, append, remove, list, stat, copy, move].map((action) => action(settings)),
});
