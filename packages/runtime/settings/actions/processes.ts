import { Type } from "@sinclair/typebox";
import { count, optional, path, setting, span } from "../kinds.ts";
import { MiB, Text, Texts } from "../shapes.ts";

const only = "executor";

const VariableNames = Type.Array(
  Type.String({
    pattern: "^(?!WAYBILL_)[A-Za-z_][A-Za-z0-9_]*\\*?$",
    hint: "Use a name such as HTTPS_PROXY or a prefix such as AWS_*. WAYBILL_ variables are never passed on.",
  }),
);

export const PROCESS_SETTINGS = {
  scripts: path(
    optional(Text, {
      only,
      description: "The folder that `script.run` runs files from, if not `workflows`.",
    }),
  ),
  allowShell: setting(Type.Boolean(), false, {
    only,
    description: "Turns on `shell.exec`, which runs any command as the executor's user.",
  }),
  processEnv: setting(VariableNames, [], {
    only,
    description:
      "More of the executor's variables that scripts and commands get: names, or prefixes like `AWS_*`.",
  }),
  processTimeout: span("10m", { only, description: "The longest that a script or command may run." }),
  processCpuTime: span("5m", {
    only,
    description: "The most CPU time that a script or command may use, rounded up to seconds.",
  }),
  processMemoryBytes: setting(Type.Integer({ minimum: 16 * MiB, maximum: 2 ** 50 }), 1024 * MiB, {
    only,
    description: "The most memory that a script or command may use.",
  }),
  processOutputBytes: count(4 * MiB, {
    only,
    description: "The most that a script or command may write to stdout, and to stderr.",
  }),
  processNamespace: setting(Type.Boolean(), true, {
    only,
    description: "Gives each script or command a PID namespace, where the system permits one.",
  }),
  processCgroup: path(
    optional(Text, {
      only,
      description: "A delegated cgroup v2 folder, in which each script or command gets a cgroup of its own.",
    }),
  ),
  fsRoots: path(
    setting(Texts, [], {
      only,
      description:
        "Turns on the `fs.*` actions, within these folders. A relative `path` starts at the first.",
    }),
  ),
  fsMaxBytes: count(64 * MiB, {
    only,
    description: "The largest file that an `fs.*` action reads or writes, and the most that one copies.",
  }),
  fsMaxEntries: count(10_000, {
    only,
    description: "The most entries that an `fs.*` action lists or copies.",
  }),
};
