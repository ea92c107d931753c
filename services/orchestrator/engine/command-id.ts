/** The execution behind the id of a command or a task, which is its own id, a dot and a `seq`. */
export function executionIdOf(id: string): string | undefined {
  return /^([0-9a-f-]{36})\.\d+$/.exec(id)?.[1];
}
