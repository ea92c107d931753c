import { optional, path } from "../kinds.ts";
import { Text } from "../shapes.ts";

export const PROCESS_SETTINGS = {
  scripts: path(
    optional(Text, {
      only: "executor",
      description: "The folder that `script.run` runs files from, if not `workflows`.",
    }),
  ),
};
