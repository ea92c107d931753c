import type { Settings } from "@waybill/runtime";

export const SHELL = "/bin/sh";

/**
 * The parent of every child. Its arguments are the CPU seconds, the KiB of data, the cgroup and then the
 * command, so nothing that a user wrote is ever read as shell code.
 *
 * - Descriptor 3 is a pipe that the executor never writes to. It closes however the executor dies, and the
 *   watcher then kills the tree.
 * - The limits are set in a subshell, so they bind only the command. `ulimit` fails only where a stricter limit
 *   is already in force. The hard CPU limit is a second later, for a program that ignores SIGXCPU.
 * - Memory is capped as data, not address space, of which Node, Go and Java reserve far more than they use.
 * - The shell stays, because in a namespace it is process 1. That one has to reap orphans and is deaf to most
 *   signals, which an ordinary program does not expect.
 */
const SCRIPT = `
{ read -r _ <&3; [ -z "$3" ] || echo 1 >"$3/cgroup.kill"; kill -s KILL 0; } >/dev/null 2>&1 &
(
  { ulimit -c 0; ulimit -S -t "$1"; ulimit -H -t "$(($1 + 1))"; [ -n "$3" ] || ulimit -d "$2"; } 2>/dev/null
  [ -z "$3" ] || echo 0 >"$3/cgroup.procs" || exit 125
  shift 3
  exec "$@"
) 3<&-
set -- "$?"
{ kill -s KILL "$!"; wait "$!"; } 2>/dev/null
exit "$1"
`;

export function supervised(command: string[], settings: Settings, cgroupFolder = ""): string[] {
  const cpuSeconds = Math.ceil(settings.processCpuTime / 1000);
  const dataKiB = Math.ceil(settings.processMemoryBytes / 1024);
  return [SHELL, "-c", SCRIPT, "waybill", String(cpuSeconds), String(dataKiB), cgroupFolder, ...command];
}
