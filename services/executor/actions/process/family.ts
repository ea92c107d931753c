import type { Family } from "../action.ts";
import { createRunner } from "./runner.ts";
import { scriptRun } from "./script.ts";
import { shellExec } from "./shell.ts";

export const processFamily: Family = (settings) => {
  const runner = createRunner(settings);
  return { actions: [scriptRun(settings, runner), shellExec(settings, runner)] };
};
